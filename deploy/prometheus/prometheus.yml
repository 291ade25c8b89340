global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  # The rules and the dashboard expect this job name.
  - job_name: volcast
    authorization:
      credentials_file: /run/secrets/read-key
    # Compose gives a service one address for each of its replicas.
    dns_sd_configs:
      - names: [api, worker]
        type: A
        port: 8080
        refresh_interval: 15s
