import type { LoggerService } from '@nestjs/common';
import { trace } from '@opentelemetry/api';
import type { Config } from './options.js';

const LEVELS = ['error', 'warn', 'info', 'debug'] as const;
type Level = (typeof LEVELS)[number];

/** Nest reports each module and route that it sets up. */
const STARTUP_CONTEXTS = new Set([
  'NestFactory',
  'InstanceLoader',
  'RoutesResolver',
  'RouterExplorer',
  'NestApplication',
  'NestMicroservice',
]);

/** One line an entry, on stderr: text for people, JSON for log collectors. */
export class ServiceLogger implements LoggerService {
  private readonly isJson: boolean;

  constructor(
    private readonly service: string,
    private readonly config: Pick<Config, 'logLevel' | 'logFormat'>,
  ) {
    this.isJson = (config.logFormat ?? (process.stderr.isTTY ? 'text' : 'json')) === 'json';
  }

  error(message: unknown, _stack?: string, context?: string): void {
    // Nest both logs and throws a failure to start. Whoever catches it reports it.
    if (context !== 'ExceptionHandler') this.write('error', message);
  }

  warn(message: unknown): void {
    this.write('warn', message);
  }

  log(message: unknown, context?: string): void {
    this.write(STARTUP_CONTEXTS.has(context ?? '') ? 'debug' : 'info', message);
  }

  debug(message: unknown): void {
    this.write('debug', message);
  }

  private write(level: Level, content: unknown): void {
    if (LEVELS.indexOf(level) > LEVELS.indexOf(this.config.logLevel)) return;
    const message = content instanceof Error ? (content.stack ?? content.message) : String(content);
    const time = new Date().toISOString();
    const span = trace.getActiveSpan()?.spanContext();
    const line = this.isJson
      ? JSON.stringify({
          time,
          level,
          service: this.service,
          message,
          trace_id: span?.traceId,
          span_id: span?.spanId,
        })
      : `${time.slice(11, 23)} ${level.padEnd(5)} ${this.service.padEnd(8)} ${message}`;
    process.stderr.write(`${line}\n`);
  }
}
