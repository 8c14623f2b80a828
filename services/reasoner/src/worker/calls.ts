// Method calls from one thread to another. They run one at a time, in order, so an answer needs no id.
import { on } from 'node:events';
import type { MessagePort, Worker } from 'node:worker_threads';
import { isExpected, ProblemError, problemOf, type Problem } from '#dataset';

type Methods<Service> = { [Name in keyof Service]: (...parameters: never[]) => unknown };
type Call = readonly [method: string, parameters: readonly unknown[]];

/** The buffers in a value's `body`, which move between threads without a copy. */
function transferables(value: unknown): ArrayBuffer[] {
  const body = (value as { body?: readonly Uint8Array[] } | undefined)?.body ?? [];
  return body.map(({ buffer }) => buffer as ArrayBuffer);
}

export class Caller<Service extends Methods<Service>> {
  private readonly pending: { resolve(result: never): void; reject(error: Error): void }[] = [];
  /** The calls of one turn of the event loop go over in one message. */
  private readonly unsent: Call[] = [];
  private failure: Error | undefined;

  constructor(private readonly port: MessagePort | Worker) {
    port.on('message', (message: { result: never } | { problem: Problem } | object) => {
      if ('problem' in message) this.pending.shift()?.reject(new ProblemError(message.problem));
      else if ('result' in message) this.pending.shift()?.resolve(message.result);
    });
  }

  /** The buffers in a first parameter's `body` move over. */
  call<Method extends keyof Service & string>(
    method: Method,
    ...parameters: Parameters<Service[Method]>
  ): Promise<Awaited<ReturnType<Service[Method]>>> {
    if (this.failure) return Promise.reject(this.failure);
    if (this.unsent.push([method, parameters]) === 1) setImmediate(() => this.send());
    return new Promise((resolve, reject) => this.pending.push({ resolve, reject }));
  }

  protected fail(error: Error): void {
    this.failure ??= error;
    for (const call of this.pending.splice(0)) call.reject(error);
  }

  private send(): void {
    const calls = this.unsent.splice(0);
    this.port.postMessage(
      calls,
      calls.flatMap(([, parameters]) => transferables(parameters.at(0))),
    );
  }
}

/** A refusal goes back to the caller. Any other error ends the service, and rejects this promise. */
export async function serveCalls<Service extends Methods<Service>>(
  port: MessagePort,
  service: Service,
): Promise<void> {
  const methods = service as unknown as Record<string, (...parameters: unknown[]) => unknown>;
  const answer = async ([method, parameters]: Call): Promise<void> => {
    try {
      const result = await methods[method](...parameters);
      port.postMessage({ result }, transferables(result));
    } catch (error) {
      if (!isExpected(error)) throw error;
      port.postMessage({ problem: problemOf(error) });
    }
  };
  for await (const [calls] of on(port, 'message') as AsyncIterable<[Call[]]>) {
    // Taken off the list, so that a large body is freed once it has been applied.
    for (let call = calls.shift(); call; call = calls.shift()) await answer(call);
  }
}
