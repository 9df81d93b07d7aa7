"""Everything that the app does, with nothing of the web in it.

| Module         | Holds                                                                  |
| -------------- | ---------------------------------------------------------------------- |
| `workspace`    | What the routes call: one input, its solve and its what-ifs            |
| `inputs`       | A snapshot of the workbook, what reading it gave, and the watch on it  |
| `jobs`         | Long solves, in a worker process                                       |
| `ready_market` | The public `ReadyMarket`, which scores one plan after another          |
| `changes`      | Changes to the workbook's figures, and the problem that they give      |
| `exploration`  | The plan on the map, each action on it, undo, and the plans kept       |
| `views`        | What the page shows, as plain data with every figure already worded    |
| `copying`      | A copy of the workbook that holds the changes and the plans            |
"""
