import { Controller, Get } from '@nestjs/common';
import { Exchange, Http, Requires } from '#platform';
import { packagedFile } from './packaged-files.js';

/** The descriptions of the HTTP routes and the NATS subjects, which the package holds as YAML. */
@Controller('$')
@Requires('nothing')
export class ContractsController {
  private readonly documents = new Map<string, object>();

  @Get('openapi.json')
  async openApi(@Http() exchange: Exchange): Promise<object> {
    return { ...(await this.read('openapi')), servers: [{ url: exchange.serverUrl }] };
  }

  @Get('asyncapi.json')
  asyncApi(): Promise<object> {
    return this.read('asyncapi');
  }

  private async read(name: string): Promise<object> {
    const known = this.documents.get(name);
    if (known) return known;
    const [{ parse }, bytes] = await Promise.all([import('yaml'), packagedFile(`api/${name}.yaml`)]);
    const document = parse(bytes.toString(), { maxAliasCount: -1 }) as object;
    this.documents.set(name, document);
    return document;
  }
}
