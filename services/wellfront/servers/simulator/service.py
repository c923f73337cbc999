"""The simulator service: the queue's worker. A single call joins the queue by way of the optimizer."""

from functools import partial

import grpc

from wellfront.base.errors import UnavailableError
from wellfront.runtime.calls import callers_headers
from wellfront.runtime.rpc import anonymous_channel, calling
from wellfront.runtime.serving import serve
from wellfront.runtime.settings import Settings
from wellfront.servers.simulator.worker import Worker
from wellfront.v1 import simulator_pb2 as pb
from wellfront.v1 import simulator_pb2_grpc as rpc


class Simulator(rpc.SimulatorServiceServicer):
    """simulator.proto describes the calls."""

    def __init__(self, settings: Settings) -> None:
        self._address = settings.optimizer_address
        self._optimizer = rpc.SimulatorServiceStub(anonymous_channel(self._address, settings))

    def Simulate(self, request: pb.SimulateRequest, context: grpc.ServicerContext) -> pb.SimulateResponse:
        """The optimizer decides whether the caller may, and any simulator may get the job."""
        answer = self._optimizer.Simulate.future(request, metadata=tuple(callers_headers()))
        if not context.add_callback(partial(_cancel, answer)):
            answer.cancel()
        try:
            with calling(f"the optimizer at {self._address}"):
                return answer.result()
        except grpc.FutureCancelledError:
            raise UnavailableError("the call was ended before its simulation.") from None


def _cancel(answer: "grpc.Future[pb.SimulateResponse]") -> None:
    answer.cancel()


def main(settings: Settings) -> None:
    """Serve until told to stop."""
    worker = Worker(settings)
    worker.start()
    add = partial(rpc.add_SimulatorServiceServicer_to_server, Simulator(settings))
    serve("simulator", settings, add, worker.ready, worker.drain)
