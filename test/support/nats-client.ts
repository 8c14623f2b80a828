import { jetstream } from '@nats-io/jetstream';
import { Objm } from '@nats-io/obj';
import { connect, headers } from '@nats-io/transport-node';

/** A user's own JetStream client. It uses nothing of ours. */
export async function plainClient(url: string, options = {}) {
  const connection = await connect({ servers: url, ...options });
  const js = jetstream(connection);
  const objects = new Objm(js);
  return {
    connection,
    js,
    objects,
    publish(subject: string, body: string | Uint8Array, values = {}) {
      const sent = headers();
      for (const [name, value] of Object.entries(values)) sent.set(name, value);
      return js.publish(subject, body, { headers: sent });
    },
    /** Returns a function that gives the dataset's next outcome, from the start of its log. */
    async outcomes(dataset: string) {
      const consumer = await js.consumers.get(`COROLLARY_LOG_${dataset}`);
      return async () => {
        const message = await consumer.next({ expires: 60_000 });
        const [, bucket, object] = /(.*?)\/(.*)/.exec(message.headers.get('Corollary-Body')) ?? [];
        const body = bucket ? await (await objects.open(bucket)).getBlob(object) : message.data;
        return {
          subject: message.subject,
          sequence: message.seq,
          headers: message.headers,
          text: Buffer.from(body).toString(),
        };
      };
    },
  };
}

/** The `A` and `D` rows of a patch, sorted. */
export const changeRows = (patch: string) =>
  patch
    .split('\n')
    .filter((row) => /^[AD] /.test(row))
    .sort();
