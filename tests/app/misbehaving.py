"""Work for a worker process, which has to import it by name."""

import os
import time

from cfl_excel.model.result import Progress
from cfl_excel.model.schedule import Schedule


def hang(tell, stop):
    tell(Progress(0.0, 1.0, "Stuck", 1.0, None, Schedule.of(["East"])))
    time.sleep(600)


def die(tell, stop):
    os._exit(9)
