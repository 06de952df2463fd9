name: Metro cross
description: An invented town whose two metro corridors cross. It is planned in seconds.
vehicle:
  capacity: 300
  mode: metro
route:
  dwell_minutes: [1, 3]
search:
  time_limit_seconds: 2
