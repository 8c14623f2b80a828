// No file may import itself through others, not even for types alone.
module.exports = {
  forbidden: [{ name: 'no-import-circle', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    includeOnly: '^(libs|services|apps)/[^/]+/src/',
    exclude: '/generated/',
    tsPreCompilationDeps: true,
    moduleSystems: ['es6'],
    skipAnalysisNotInRules: true,
  },
};
