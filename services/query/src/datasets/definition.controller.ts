import { Controller, Get, Param } from '@nestjs/common';
import { unknownFunction, unknownRuleFile, type Settings, type StoredFunction } from '#dataset';
import { Exchange, Http, single, type Payload } from '#platform';
import { Replicas } from '../replicas/replicas.js';

/** Reads what is not a triple: settings, rule files and functions. */
@Controller(':dataset')
export class DefinitionController {
  constructor(private readonly replicas: Replicas) {}

  @Get('settings')
  async settings(@Http() exchange: Exchange): Promise<Settings> {
    return (await this.replicas.read(exchange)).state.definition.settings;
  }

  @Get('rules/:file')
  async ruleFile(@Http() exchange: Exchange, @Param('file') fileName: string): Promise<Payload> {
    const file = (await this.replicas.read(exchange)).state.definition.rules.get(fileName);
    if (!file) throw unknownRuleFile(fileName);
    return exchange.send(`${file.syntax === 'n3' ? 'text/n3' : 'text/plain'}; charset=utf-8`, [file.text]);
  }

  @Get('functions')
  async functions(@Http() exchange: Exchange): Promise<object> {
    const { functions } = (await this.replicas.read(exchange)).state.definition;
    const describe = (iri: string, { parameters, expression }: StoredFunction): object => ({
      iri,
      parameters,
      expression,
    });
    const iri = single(exchange.query, 'iri');
    if (iri === undefined) return { functions: [...functions].map(([key, stored]) => describe(key, stored)) };
    const stored = functions.get(iri);
    if (!stored) throw unknownFunction(iri);
    return describe(iri, stored);
  }
}
