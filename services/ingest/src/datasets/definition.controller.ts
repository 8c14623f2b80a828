import { Controller, Delete, Param, Patch, Put } from '@nestjs/common';
import { checkSettings, checkShape, RULE_FILE_NAME, type DefinitionChange } from '#dataset';
import { Exchange, Http, invalidParameter, single } from '#platform';
import { CorollaryError, isAbsoluteIri, type Warning } from '#rdf';
import { checkBaseGraph } from '#records';
import { z } from 'zod';
import { Writer } from '../writes/writer.js';

const N3_MEDIA_TYPES = ['text/n3', 'text/rdf+n3', 'application/n3'];

const functionSchema = z.strictObject({
  iri: z.string().optional(),
  parameters: z.array(z.string()),
  expression: z.string(),
});

/** Changes what is not a triple: settings, rule files and functions, or all of a dataset from a backup. */
@Controller(':dataset')
export class DefinitionController {
  constructor(private readonly writer: Writer) {}

  @Patch('settings')
  async changeSettings(@Http() exchange: Exchange): Promise<unknown> {
    return this.change(exchange, { settings: checkBaseGraph(checkSettings(await exchange.json())) });
  }

  @Put('rules/:file')
  async putRules(@Http() exchange: Exchange, @Param('file') file: string): Promise<unknown> {
    const isN3 = N3_MEDIA_TYPES.includes(exchange.mediaType) || /\.n3$/i.test(file);
    return this.change(exchange, {
      rules: { [ruleFileName(file)]: { text: await exchange.text(), syntax: isN3 ? 'n3' : 'jena' } },
    });
  }

  @Delete('rules/:file')
  deleteRules(@Http() exchange: Exchange, @Param('file') file: string): Promise<unknown> {
    return this.change(exchange, { rules: { [ruleFileName(file)]: null } });
  }

  @Put('functions')
  async putFunction(@Http() exchange: Exchange): Promise<unknown> {
    const {
      iri: stated,
      parameters,
      expression,
    } = checkShape(functionSchema, await exchange.json(), 'the function');
    const iri = functionIri(exchange);
    const detail = 'The field "iri" differs from the parameter "iri", and was ignored. Make the two agree.';
    const warnings = (stated ?? iri) === iri ? [] : [{ code: 'ignored-option', detail }];
    return this.change(exchange, { functions: { [iri]: { parameters, expression } } }, warnings);
  }

  @Delete('functions')
  deleteFunction(@Http() exchange: Exchange): Promise<unknown> {
    return this.change(exchange, { functions: { [functionIri(exchange)]: null } });
  }

  @Put('backup')
  restore(@Http() exchange: Exchange): Promise<unknown> {
    return this.writer.write(exchange, {
      channel: 'admin',
      options: { mode: 'restore' },
      body: exchange.stream(),
    });
  }

  private change(exchange: Exchange, change: DefinitionChange, warnings?: Warning[]): Promise<unknown> {
    return this.writer.write(exchange, {
      channel: 'admin',
      contentType: 'application/json',
      body: [Buffer.from(JSON.stringify(change))],
      warnings,
    });
  }
}

function ruleFileName(name: string): string {
  if (RULE_FILE_NAME.test(name)) return name;
  const message = `${JSON.stringify(name)} can't name a rule file. Use up to 128 letters, digits, _, . and -, with a letter or digit first.`;
  throw new CorollaryError('invalid', 'invalid-rules-name', message);
}

function functionIri(exchange: Exchange): string {
  const iri = single(exchange.query, 'iri');
  if (iri !== undefined && isAbsoluteIri(iri)) return iri;
  throw invalidParameter('Name the function with ?iri= and an absolute IRI.');
}
