"""Single simulations. The optimizer's process serves them, so that they take their turn in the queue."""

import grpc

from wellfront.base.errors import InputError
from wellfront.deck import checks
from wellfront.model.forecast import Forecast
from wellfront.model.job import Job, Task
from wellfront.servers.optimizer.context import Context
from wellfront.v1 import simulator_pb2 as pb
from wellfront.v1 import simulator_pb2_grpc as rpc
from wellfront.wire.convert import encode
from wellfront.wire.messages import from_message


class Simulating(rpc.SimulatorServiceServicer):
    """simulator.proto describes the call."""

    def __init__(self, shared: Context) -> None:
        self._shared = shared

    def Simulate(self, request: pb.SimulateRequest, context: grpc.ServicerContext) -> pb.SimulateResponse:
        """Its result is kept with the model, and answers the same call again."""
        forecast = from_message(Forecast, request.forecast)
        model = self._shared.models.get(request.model_id, request.realisation)
        allow_python = self._shared.settings.allow_python
        if problems := checks.problems(
            model, forecast.operation, forecast.wells, forecast.old_wells, str, allow_python
        ):
            raise InputError(*problems)
        job = Job(Task.FORECAST, request.model_id, forecast=forecast, realisation=request.realisation)
        with self._shared.jobs_of_call(context) as jobs:
            result = jobs.result(jobs.submit(job, retry=True))
        result.require_success()
        response = pb.SimulateResponse(seconds=result.seconds, engine=result.engine)
        encode(result.outcome, response.outcome)
        return response
