import { Controller, Get, HttpCode, Inject, Post } from '@nestjs/common';
import { Catalog, collectText, DamageError, type Dataset } from '#events';
import { CONFIG, Exchange, Http, Requires, type Config } from '#platform';
import { checkRecordTables, RecordProjection } from '#records/server';
import { Questions } from '../reasoning/questions.js';

interface Finding {
  readonly code: string;
  readonly detail: string;
}

interface CheckReport {
  readonly revision: number;
  readonly findings: Finding[];
  readonly notes: string[];
}

interface RepairReport extends CheckReport {
  readonly repairs: string[];
  readonly lost: string[];
  readonly remaining: Finding[];
}

const NO_DATABASE = 'This ingest service has no database, so the tables of records were not compared.';

/** The reasoner checks and mends what is in NATS. The tables of records are ingest's own. */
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
    const { revision, findings, notes } = await this.ask<CheckReport>(exchange, 'check');
    const report = { revision, findings: findings.map(publicFinding), notes };
    report.findings.push(
      ...(await this.checkTables(await this.catalog.getActive(exchange.datasetName), report.notes)),
    );
    return report;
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
    const { revision, notes, repairs, lost, ...found } = await this.ask<RepairReport>(exchange, 'repair');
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
    return { revision, findings, notes, repairs, lost, remaining };
  }

  private async ask<Report>(exchange: Exchange, kind: 'check' | 'repair'): Promise<Report> {
    const { body } = await this.questions.answerTo(exchange.setHeader('Cache-Control', 'no-store'), {
      kind,
    });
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
