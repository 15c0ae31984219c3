# Example Prometheus rules for a scrape job named "fiscal". docs/operating.md has the runbook.
groups:
  - name: fiscal
    rules:
      - alert: FiscalDown
        expr: up{job="fiscal"} == 0
        for: 2m
        labels: { severity: page }
        annotations:
          summary: Fiscal or its database does not answer, so tills cannot sell through it.

      - alert: FiscalWorkersStopped
        expr: time() - fiscal_job_last_run_timestamp_seconds{name="notifications"} > 600
        labels: { severity: page }
        annotations:
          summary: A job that is due every minute has not run for 10. Check beat, workers and broker.

      - alert: FiscalJobFailing
        expr: fiscal_job_failed == 1
        for: 15m
        labels: { severity: ticket }
        annotations:
          summary: "The job {{ $labels.name }} failed. The worker's log has the traceback."

      - alert: FiscalAuthorityDown
        expr: fiscal_circuit_open{environment="production"} == 1
        for: 10m
        labels: { severity: ticket }
        annotations:
          summary: "{{ $labels.service }} does not answer. Its documents are queued."

      - alert: FiscalAuthoritySlow
        expr: fiscal_service_latency_seconds{environment="production", quantile="0.95"} > 5
        for: 15m
        labels: { severity: ticket }
        annotations:
          summary: "{{ $labels.service }} takes over 5 s to answer."

      - alert: FiscalBacklogOld
        expr: fiscal_backlog_age_seconds{environment="production", state=~"pending|held"} > 12 * 3600
        labels: { severity: page }
        annotations:
          summary: "A {{ $labels.regime }} document has waited 12 hours. Legal deadlines are near."

      - alert: FiscalDocumentsRejected
        expr: fiscal_backlog_documents{environment="production", state="rejected"} > 0
        for: 1h
        labels: { severity: ticket }
        annotations:
          summary: "Rejected {{ $labels.regime }} documents wait for a correction."

      - alert: FiscalChainFault
        expr: fiscal_chain_faults > 0
        labels: { severity: page }
        annotations:
          summary: A chain of records does not verify. Run `fiscal verify`.

      - alert: FiscalCertificateExpiring
        expr: fiscal_certificate_days_left{environment="production"} < 14
        labels: { severity: ticket }
        annotations:
          summary: "The {{ $labels.type }} certificate of company {{ $labels.company }} is expiring."
