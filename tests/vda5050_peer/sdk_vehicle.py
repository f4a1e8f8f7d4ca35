"""A 2.1 vehicle made of vda5050-sdk's own client and executor. It prints "ready", and runs on."""

import asyncio
import sys

from vda5050 import VehicleClient, VehicleConfig
from vda5050.client.agv.executor import OrderExecutor


async def main(url, serial_number, x, y):
    config = VehicleConfig(
        manufacturer="virtual", serial_number=serial_number, broker_url=url, validate_messages=True
    )
    async with VehicleClient(config) as client:
        runs = []

        async def run(order, before):
            # An update waits for the part before it. The client reads nothing during a callback.
            await asyncio.gather(*before, return_exceptions=True)
            await OrderExecutor(client.publisher, node_delay=0.3, action_delay=0.05).run(order)

        def cancel(message):
            if any(action.action_type == "cancelOrder" for action in message.actions):
                for each in runs:
                    each.cancel()

        client.on_order(lambda order: runs.append(asyncio.create_task(run(order, list(runs)))))
        client.on_instant_actions(cancel)
        client.update_position(x=float(x), y=float(y), theta=0.0, map_id="local")
        print("ready", flush=True)
        await asyncio.Event().wait()


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
