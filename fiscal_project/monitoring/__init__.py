"""What the operator watches: probes, metrics and logs."""
