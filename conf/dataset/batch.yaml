about:
  summary: Some of many series, as compare hands them to a job
_target_: tsrepro.data.batch.Batch
path: null
targets: 1
