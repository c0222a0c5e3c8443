// The entry of a thread that reads traces.
import { runTraceWorker } from './trace-work';

runTraceWorker();
