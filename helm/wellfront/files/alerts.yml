groups:
  - name: wellfront
    rules:
      - alert: WellfrontOptimizerDown
        expr: absent(wellfront_queue_depth)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No optimizer is being scraped, so no study advances.
      - alert: WellfrontNatsUnusable
        expr: wellfront_nats_up == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The optimizer cannot use JetStream. Check NATS, its disk and the credentials.
      - alert: WellfrontQueueStalled
        expr: max(wellfront_queue_depth) > 0 unless sum(wellfront_workers_busy) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Jobs wait and no simulator is running Flow. Check the simulators and their scratch disks.
      - alert: WellfrontStudyWaiting
        expr: wellfront_studies_waiting > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A study waits for a service or for disk space. Its message names which.
      - alert: WellfrontSimulationsFailing
        expr: >-
          sum(increase(wellfront_designs_total{status="failed"}[2h])) >= 3
          and sum(increase(wellfront_designs_total{status="failed"}[2h]))
          > 0.25 * sum(increase(wellfront_designs_total[2h]))
        labels: {severity: warning}
        annotations:
          summary: Over a quarter of recent designs failed. Their reasons hold Flow's error.
