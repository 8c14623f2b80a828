import type { FunctionComponent } from 'preact';
import type { IconName } from '../parts/icon.js';
import { ChangesView } from '../views/changes/changes-view.js';
import { DatasetsView } from '../views/datasets/datasets-view.js';
import { OntologiesView } from '../views/ontologies/ontologies-view.js';
import { OverviewView } from '../views/overview/overview-view.js';
import { QueryView } from '../views/query/query-view.js';
import { ResourceView } from '../views/resource/resource-view.js';
import { RulesView } from '../views/rules/rules-view.js';
import { SettingsView } from '../views/settings/settings-view.js';

export interface View {
  readonly path: string;
  readonly title: string;
  readonly icon: IconName;
  readonly Content: FunctionComponent;
}

const ONTOLOGIES: View = {
  path: 'ontologies',
  title: 'Ontologies',
  icon: 'ontologies',
  Content: OntologiesView,
};

export const SERVER_VIEWS: readonly View[] = [
  { path: '', title: 'Datasets', icon: 'datasets', Content: DatasetsView },
  ONTOLOGIES,
];

export const DATASET_VIEWS: readonly View[] = [
  { path: '', title: 'Overview', icon: 'overview', Content: OverviewView },
  { path: 'query', title: 'Query', icon: 'query', Content: QueryView },
  { path: 'resource', title: 'Resource', icon: 'resource', Content: ResourceView },
  { path: 'rules', title: 'Rules', icon: 'rules', Content: RulesView },
  { path: 'changes', title: 'Changes', icon: 'changes', Content: ChangesView },
  ONTOLOGIES,
  { path: 'settings', title: 'Settings', icon: 'settings', Content: SettingsView },
];
