global:
  scrape_interval: 15s
rule_files:
  - alerts.yml
scrape_configs:
  # DNS gives one address for each container, so scaled simulators are all found.
  - job_name: wellfront
    dns_sd_configs:
      - {names: [trajectory], type: A, port: 9101}
      - {names: [gridmap], type: A, port: 9102}
      - {names: [simulator], type: A, port: 9103}
      - {names: [optimizer], type: A, port: 9104}
      - {names: [gateway], type: A, port: 9105}
    relabel_configs:
      - {source_labels: [__meta_dns_name], target_label: service}
