"""Whether the optimizer has a fault that only an administrator can mend."""

import logging
import threading
import time

from wellfront.base.errors import RunError, TokenError
from wellfront.runtime.bus import Bus
from wellfront.servers.optimizer.geometry import RemoteGeometry

log = logging.getLogger(__name__)


class Readiness:
    """A service that is only away does not count: results can be read meanwhile, and studies wait."""

    def __init__(self, bus: Bus, geometry: RemoteGeometry) -> None:
        self._bus, self._geometry = bus, geometry
        self._refusal = ""
        threading.Thread(target=self._try_the_token, daemon=True).start()

    def is_ready(self) -> bool:
        """False while NATS or another service refuses what the settings say."""
        return not (self._bus.fault or self._refusal)

    def _try_the_token(self) -> None:
        """Until the other services have accepted it."""
        while True:
            try:
                self._geometry.require_token_accepted()
            except TokenError as error:
                if str(error) != self._refusal:
                    log.error("%s All services need the same.", error)
                self._refusal = str(error)
            except RunError:
                pass
            else:
                self._refusal = ""
                return
            time.sleep(2)
