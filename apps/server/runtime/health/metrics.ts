import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

/** What is looked up at each scrape. NaN stands for what cannot be found out. */
export interface Readings {
  isReady: boolean;
  lag: number;
  lagUnit: string;
  setAside: number;
  setAsideEvents: number;
  bytesInFlight: number;
}

export class Metrics {
  private readonly registry = new Registry();
  private readonly requests = new Histogram({
    ...this.named('http_request_duration_seconds', "From a request's headers to the end of its answer"),
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60],
  });
  private readonly uploads = new Counter(
    this.named('uploads_total', 'Uploads and reports that this process has accepted'),
  );
  private readonly uploadBytes = new Counter(this.named('upload_bytes_total', 'Their size, unpacked'));
  private readonly bytesInFlight = new Gauge(
    this.named('body_bytes_in_flight', 'Bodies that are being read or validated'),
  );
  private readonly ready = new Gauge(this.named('ready', '1 if both stores answer and reads can be served'));
  private readonly setAside = new Gauge(
    this.named('set_aside_uploads', 'Uploads that the read models could not take in'),
  );
  private readonly setAsideEvents = new Gauge(
    this.named('set_aside_events', 'Other events that could not be read or applied'),
  );
  private readonly lag = new Gauge({
    ...this.named('projection_lag', "How far the read models are behind the log's head"),
    labelNames: ['unit'],
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }

  observeRequest(labels: { method: string; route: string; status: number }, seconds: number): void {
    this.requests.observe(labels, seconds);
  }

  countUpload(bytes: number): void {
    this.uploads.inc();
    this.uploadBytes.inc(bytes);
  }

  /** In Prometheus's text format. */
  render({ isReady, lag, lagUnit, setAside, setAsideEvents, bytesInFlight }: Readings): Promise<string> {
    this.ready.set(Number(isReady));
    this.lag.set({ unit: lagUnit }, lag);
    this.setAside.set(setAside);
    this.setAsideEvents.set(setAsideEvents);
    this.bytesInFlight.set(bytesInFlight);
    return this.registry.metrics();
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `resultsdb_${name}`, help, registers: [this.registry] };
  }
}
