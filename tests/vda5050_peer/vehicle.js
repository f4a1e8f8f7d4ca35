// A virtual vehicle of vda-5050-lib. The one argument is JSON: see tests/support/vda5050.py.
// It prints "ready", then applies each line of its input as a change to its state.
const readline = require("node:readline");
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const { url, serialNumber, failing, reportMs = 30000, ...adapterOptions } = JSON.parse(process.argv[2]);

class Adapter extends VirtualAgvAdapter {
  // The first action of each type in `failing` fails.
  executeAction(context) {
    const index = failing.indexOf(context.action.actionType);
    if (index < 0) return super.executeAction(context);
    failing.splice(index, 1);
    context.updateActionStatus({ actionStatus: "FAILED", errorDescription: "the gripper jammed" });
  }
}

const vehicle = new AgvController(
  { manufacturer: "virtual", serialNumber },
  {
    interfaceName: "uagv",
    vdaVersion: "2.0.0",
    transport: { brokerUrl: url, reconnectPeriod: 100 },
  },
  { agvAdapterType: Adapter, publishVisualizationInterval: 0, publishStateInterval: reportMs },
  adapterOptions,
);

vehicle.start().then(() => {
  console.log("ready");
  readline
    .createInterface({ input: process.stdin })
    .on("line", (line) => {
      const change = JSON.parse(line);
      if (change.loads?.length === 0) vehicle._agvAdapter.vehicleState.currentLoad = undefined;
      vehicle.updatePartialState(change, true);
    })
    .on("close", () => process.exit());
});
