# docs/operations.md says what to do about each alert.
groups:
  - name: volcast
    rules:
      - alert: VolcastDown
        # Only an API counts series, so the second part sees the loss of the last one while workers live on.
        expr: up{job="volcast"} == 0 or (absent(volcast_series) unless on () volcast_store_up == 0)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: An instance cannot be scraped, or no API is left.

      - alert: VolcastStoreDown
        expr: volcast_store_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The store cannot be reached, and requests get 503.

      - alert: VolcastStoreFull
        expr: sum(increase(volcast_requests_unserved_total{cause="storage_full"}[5m])) > 0
        labels: { severity: critical }
        annotations:
          summary: Writes are refused for want of room.

      - alert: VolcastStoreNearlyFull
        expr: min(volcast_store_bytes{state="free"} / ignoring (state) sum without (state) (volcast_store_bytes)) < 0.15
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Less than 15% of the room for the store is free.

      - alert: VolcastNoWorkers
        expr: sum(volcast_workers) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No process takes jobs, so no new forecast is computed.

      - alert: VolcastQueueBacklog
        expr: max(volcast_queue_jobs{lane="interactive", state="queued"}) > 100
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Over 100 forecasts have been waiting for ten minutes.

      - alert: VolcastQueueFull
        expr: sum(increase(volcast_requests_unserved_total{cause="queue_full"}[5m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Requests get 429 because their caller has too many jobs waiting.

      - alert: VolcastInternalErrors
        expr: sum(increase(volcast_requests_unserved_total{cause="internal_error"}[10m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Requests have failed through a fault of volcast.

      - alert: VolcastJobsFailing
        expr: sum by (kind) (increase(volcast_jobs_total{outcome="failed"}[10m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Jobs have failed for another reason than their data.

      - alert: VolcastSeriesStale
        expr: max(volcast_series{state="stale"}) > 0
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: Some series lack a trading day that closed over an hour ago.

      - alert: VolcastCalendarExpiring
        expr: min by (calendar) (volcast_calendar_remaining_seconds) <= 90 * 86400
        labels: { severity: warning }
        annotations:
          summary: The known holidays of {{ $labels.calendar }} end within 90 days, or have ended.

      - alert: VolcastLimitBreached
        # Every API measures every limit, so the instances are taken together.
        expr: max by (portfolio, limit, measure, group) (volcast_limit_used_ratio) > 1
        labels: { severity: critical }
        annotations:
          summary: Limit {{ $labels.limit }} ({{ $labels.measure }}) of {{ $labels.portfolio }} is {{ $value | humanizePercentage }} used.

      - alert: VolcastLimitUnwatched
        expr: max(volcast_limits{state="unmeasured"}) > 0 or max(volcast_limits{state="empty"}) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: A limit cannot be measured, or its group has no position, so it can never be breached.

      - alert: VolcastEventLoopSlow
        expr: volcast_nodejs_eventloop_lag_p99_seconds > 0.25
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: An instance is so busy that even cached replies wait.
