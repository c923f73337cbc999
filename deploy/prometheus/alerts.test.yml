# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [../../helm/wellfront/files/alerts.yml]
tests:
  - name: a long queue is healthy while simulators work
    interval: 1m
    input_series:
      - {series: wellfront_queue_depth, values: 40x60}
      - {series: wellfront_workers_busy, values: 2x60}
      - {series: wellfront_nats_up, values: 1x60}
      - {series: wellfront_studies_waiting, values: 0x30 1x3 0x30}
      - {series: 'wellfront_designs_total{status="feasible"}', values: 0+1x60}
      - {series: 'wellfront_designs_total{status="failed"}', values: 0+0.1x60}
    promql_expr_test:
      - {expr: 'count(ALERTS{alertstate="firing"})', eval_time: 60m, exp_samples: []}
  - name: the optimizer disappears
    interval: 1m
    input_series:
      - {series: wellfront_queue_depth, values: 0x5 stale}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 8m, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 12m
        exp_samples: [{labels: '{alertname="WellfrontOptimizerDown"}', value: 1}]
  - name: simulators stay at zero while jobs wait
    interval: 1m
    input_series:
      - {series: wellfront_queue_depth, values: 3x30}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 10m, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 16m
        exp_samples: [{labels: '{alertname="WellfrontQueueStalled"}', value: 1}]
  - name: NATS is gone, a study waits, and runs fail
    interval: 1m
    input_series:
      - {series: wellfront_queue_depth, values: 0x30}
      - {series: wellfront_nats_up, values: 0x30}
      - {series: wellfront_studies_waiting, values: 1x30}
      - {series: 'wellfront_designs_total{status="feasible"}', values: 0+0.2x30}
      - {series: 'wellfront_designs_total{status="failed"}', values: 0+0.2x30}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="WellfrontNatsUnusable"}', value: 1}
          - {labels: '{alertname="WellfrontStudyWaiting"}', value: 1}
          - {labels: '{alertname="WellfrontSimulationsFailing"}', value: 1}
