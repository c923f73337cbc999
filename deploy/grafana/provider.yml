apiVersion: 1
providers:
  - {name: wellfront, type: file, options: {path: /etc/grafana/dashboards}}
