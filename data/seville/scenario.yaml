# Every setting is optional. Try another value without editing this file: --set design.budget=2400
name: Seville metro and buses
description: >-
  Three new metro lines over 28 candidate stations, and the buses that are to feed them.
  Places and populations are real; the buses, demand, speeds and costs are synthetic.

# The tables beside this file:
#   stops.csv       candidate stations 1 to 28, and bus stops B1 to B28; build_cost is in million euros;
#                   vehicles can turn where kind is `turn` or `terminal`
#   links.csv       candidate tunnels, streets, and the walk from each bus stop to its station
#   lines.csv, line_stops.csv   today's bus routes
#   demand.csv      trips between 07:00 and 09:00, with the minutes that each would take by car

search:
  time_limit_seconds: 4 # for each stage; raise it for a study

vehicle: # the trains; the buses are in lines.csv
  mode: metro
  capacity: 250 # places in a train
  speed_kmh: 42 # between stations

design:
  objective: trips # win the most trips from the car; or `population`
  budget: 1980 # in the unit of build_cost
  wait_minutes: 4 # added to a journey when it is compared with the car
  share_links: false # lines cross at stations, each in its own tunnel
  lines: # each from one stop of a list to one of another
    - {from: ["1", "2"], to: ["21", "22"]} # south to north
    - {from: ["17"], to: ["26", "27", "28"]} # west to east
    - {from: ["10", "11"], to: ["23"]} # south-west to north-east

lines:
  replan: true # plan the buses anew, together with the trains
  fixed_cost: 425 # of opening a line
  cost_per_km: 10 # of a trip
  max_frequency: 15 # trips of one line in an hour

route:
  dwell_minutes: [0.5, 2] # least and longest
  min_transfer_minutes: 2
  transfer_penalty_minutes: 4 # how much passengers dislike a change
  min_turnaround_minutes: 3

short_turn:
  start: "07:00" # the window in which single trains are scheduled
  end: "09:00"
  # fleet: 16 # by default the trains of the periodic timetable; with fewer, more must turn short
  headway_minutes: [2, 15]
  # turn_minutes: [3, 10] # by default the least turn and dwell are those of `route`
  # dwell_minutes: [0.5, 2]

assignment:
  wait_factor: 0.5 # trains come at even intervals
  crowding: true
