import { Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { Exchange, Http } from '#platform';
import { parseJson, Warnings, type Warning } from '#rdf';
import { unknownOntology } from '../registry/decisions.js';
import { isPrefix, parseRegistration } from '../registry/registration.js';
import { Registry, type OntologyDetails, type OntologySummary } from '../registry/registry.js';

@Controller('$/ontologies')
export class OntologiesController {
  constructor(private readonly registry: Registry) {}

  @Post()
  async register(@Http() exchange: Exchange): Promise<OntologySummary & { warnings?: Warning[] }> {
    const gathered = new Warnings();
    exchange.unusedOptions({ isChange: true }).forEach(gathered.add);
    const registered = await this.registry.register(
      parseRegistration(parseJson(await exchange.text())),
      gathered.add,
    );
    const warnings = gathered.list();
    exchange.warn(warnings);
    exchange.status(201).setHeader('Location', `${exchange.serverUrl}/$/ontologies/${registered.prefix}`);
    return { ...registered, warnings };
  }

  @Get()
  list(): Promise<OntologySummary[]> {
    return this.registry.list();
  }

  @Get(':prefix')
  async get(@Param('prefix') prefix: string): Promise<OntologyDetails> {
    const found = isPrefix(prefix) ? await this.registry.find(prefix) : undefined;
    if (!found) throw unknownOntology(prefix);
    return found;
  }

  @Delete(':prefix')
  async remove(@Http() exchange: Exchange, @Param('prefix') prefix: string): Promise<void> {
    exchange.beforeChange();
    await this.registry.remove(prefix);
    exchange.status(204);
  }
}
