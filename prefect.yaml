# `transitplan serve` starts a Prefect server and a worker on this machine, and deploys these.
# Paths are relative to the folder in which the worker runs.
name: transitplan

# Whether the server asks for a password. `auto` is true, except in a folder that release 1.0 served without one.
login: auto

deployments:
  - name: planning-cycle
    description: Plans again whatever changed since the last cycle, and says what that changed.
    entrypoint: transitplan.flows.planning:compare
    schedules:
      - cron: "0 2 * * MON"
        timezone: UTC
    # A cycle that is due while the last one runs waits for it.
    concurrency_limit: 1
    parameters:
      request:
        source: seville # Your scenario folder.
        out: runs/planning-cycle
        settings: {} # For example {search.time_limit_seconds: 600}.
      strategies: [sequential, integrated]
    work_pool: &local
      name: transitplan
      job_variables:
        working_dir: .

  - name: comparison
    description: Compares all strategies when you ask for it.
    entrypoint: transitplan.flows.planning:compare
    parameters:
      request:
        source: seville
        out: runs/comparison
    work_pool: *local
