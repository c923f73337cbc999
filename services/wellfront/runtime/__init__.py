"""What every service shares: settings, serving, NATS, logs and metrics."""
