global:
  scrape_interval: 5s
rule_files:
  - alerts.yml
scrape_configs:
  # DNS gives one address for each container, so scaled simulators are all found.
  - job_name: wellfront
    dns_sd_configs:
      - {names: [trajectory], type: A, port: 9101, refresh_interval: 5s}
      - {names: [gridmap], type: A, port: 9102, refresh_interval: 5s}
      - {names: [simulator], type: A, port: 9103, refresh_interval: 5s}
      - {names: [optimizer], type: A, port: 9104, refresh_interval: 5s}
      - {names: [gateway], type: A, port: 9105, refresh_interval: 5s}
    relabel_configs:
      - {source_labels: [__meta_dns_name], target_label: service}
