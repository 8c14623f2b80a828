import { Controller, Get, HttpCode, Inject, Post } from '@nestjs/common';
import type { CheckReport, Finding, RepairReport } from '#dataset/answers';
import { Catalog, collectText, DamageError, type Dataset } from '#events';
import { CONFIG, Exchange, Http, Requires, type Config } from '#platform';
import { checkRecordTables, RecordProjection } from '#records/server';
import { Questions } from '../reasoning/questions.js';

const NO_DATABASE = 'This ingest service has no database, so the tables of records were not compared.';

/** The routes behind `corollary check`. The reasoner checks and mends what is in NATS, and ingest its tables of records. */
@Controller(':dataset/$')
@Requires('admin')
export class CheckController {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly catalog: Catalog,
    private readonly questions: Questions,
    private readonly projection: RecordProjection,
  ) {}

  @Get('check')
  async check(@Http() exchange: Exchange): Promise<CheckReport> {
    const report = await this.ask<CheckReport>(exchange, 'check');
    const notes = [...report.notes];
    const tables = await this.checkTables(await this.catalog.getActive(exchange.datasetName), notes);
    return { revision: report.revision, findings: [...report.findings.map(publicFinding), ...tables], notes };
  }

  @Post('repair')
  @HttpCode(200)
  async repair(@Http() exchange: Exchange): Promise<RepairReport> {
    exchange.beforeChange();
    const name = exchange.datasetName;
    const fallback = {
      baseUrl: `${exchange.serverUrl}/${name}`,
      idempotencySeconds: this.config.idempotencyWindow,
    };
    const reclaimed = await this.catalog.reclaim(name, fallback);
    const found = await this.ask<RepairReport>(exchange, 'repair');
    const [notes, repairs, lost] = [[...found.notes], [...found.repairs], [...found.lost]];
    const [findings, remaining] = [found.findings.map(publicFinding), found.remaining.map(publicFinding)];
    if (reclaimed) {
      findings.unshift({ code: 'catalog-behind', detail: 'The catalog had lost the dataset.' });
      repairs.unshift('The dataset is in the catalog again.');
    }
    if (reclaimed?.isGuessed)
      lost.push(
        'The settings that the dataset was created with are gone, unless a snapshot had them. Check its /settings.',
      );

    const dataset = await this.catalog.getActive(exchange.datasetName);
    const tables = await this.checkTables(dataset, notes);
    if (tables.length > 0) {
      await this.projection.drop(dataset.id);
      findings.push(...tables);
      repairs.push('The tables of records were rebuilt from their history.');
      remaining.push(...(await this.checkTables(dataset, notes)));
    }
    return { revision: found.revision, findings, notes, repairs, lost, remaining };
  }

  private async ask<Report>(exchange: Exchange, kind: 'check' | 'repair'): Promise<Report> {
    const { body } = await this.questions.answerTo(exchange.setHeader('Cache-Control', 'no-store'), { kind });
    return JSON.parse(await collectText(body)) as Report;
  }

  private async checkTables(dataset: Dataset, notes: string[]): Promise<Finding[]> {
    if (this.config.database === undefined) {
      notes.push(NO_DATABASE);
      return [];
    }
    try {
      const detail = await checkRecordTables(this.projection, dataset);
      return detail === undefined ? [] : [{ code: 'record-tables-differ', detail }];
    } catch (error) {
      // The reasoner's findings say why.
      if (!(error instanceof DamageError)) throw error;
      notes.push('The tables of records were not compared, since their history does not read.');
      return [];
    }
  }
}

function publicFinding({ code, detail }: Finding): Finding {
  return { code, detail };
}
