# The server on recorded jobs. Pass the file with --data: a row for each job, with its work and the
# time until the next job. The run goes once through the file.
extends: server.yaml
problem:
  constants: {arrival_rate: null, mean_work: null}
  data:
    columns: {work: {}, gap: {}}
training: {updates: null}
