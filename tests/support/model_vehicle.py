"""A VDA 5050 vehicle on a virtual clock. It follows the standard, but for its habits."""

import json
import math

TICK_S = 0.25
ENDED = ("FINISHED", "FAILED")


class ModelVehicle:
    version = "2.1.0"
    speed, action_s, report_s = 2.0, 1.0, 30.0
    takes_updates, lists_results_once = True, False
    # "order", "cancel" or "never".
    drops_errors_on = "order"
    load_id = None

    def __init__(self, timeline, publish, x=0.0, y=0.0, map_id="m", **habits):
        self.timeline, self._publish = timeline, publish
        self.x, self.y, self.map_id = x, y, map_id
        self.mode, self.loads, self.charging, self.blocked = "AUTOMATIC", [], False, False
        self.paused, self.failing, self.rewrite = False, [], lambda state: state
        vars(self).update(habits)
        # All that it was sent, all that it did, and what it should not have been sent.
        self.orders, self.instants, self.done, self.stops, self.offences = [], [], [], [], []
        self._forget()
        self.announce("ONLINE")
        timeline.after(0, self._tick)

    def _forget(self):
        self.order_id, self.update_id, self.last, self.header = "", 0, ("", 0), 0
        self.nodes, self.edges, self.todo, self.errors = [], [], [], []
        self.actions, self.instant_actions, self.driving = {}, {}, False
        self._said, self._said_at, self._began = None, -math.inf, None

    @property
    def is_3(self):
        return self.version.startswith("3")

    @property
    def is_busy(self):
        return bool(self.nodes or self.todo)

    def announce(self, connection):
        self.send("connection", {"connectionState": connection})

    def send(self, topic, body):
        self.header += topic == "state"
        now = self.timeline.now
        stamp = f"2030-01-01T{now // 3600:02.0f}:{now // 60 % 60:02.0f}:{now % 60:06.3f}Z"
        head = {"headerId": self.header, "timestamp": stamp, "version": self.version}
        message = head | {"manufacturer": "model", "serialNumber": "r1"} | body
        message = self.rewrite(message) if topic == "state" else message
        root = "vda5050/v3" if self.is_3 else "uagv/v2"
        self._publish(f"{root}/model/r1/{topic}", json.dumps(message).encode())

    def state(self):
        def brief(parts, key):
            return [
                {name: part[name] for name in (key, "sequenceId", "released")} for part in parts
            ]

        pose = {"x": self.x, "y": self.y, "theta": 0.0, "mapId": self.map_id}
        own, instant = list(self.actions.values()), list(self.instant_actions.values())
        state = {"orderId": self.order_id, "orderUpdateId": self.update_id, "errors": self.errors}
        state |= {"lastNodeId": self.last[0], "lastNodeSequenceId": self.last[1]}
        state |= {
            "nodeStates": brief(self.nodes, "nodeId"),
            "edgeStates": brief(self.edges, "edgeId"),
        }
        state |= {"driving": self.driving, "paused": self.paused, "operatingMode": self.mode}
        state |= {"loads": [{"loadId": self.load_id or name} for name in self.loads]}
        if self.is_3:
            return state | {
                "mobileRobotPosition": pose | {"localized": True},
                "powerSupply": {"stateOfCharge": 80, "charging": self.charging},
                "safetyState": {"activeEmergencyStop": "NONE", "fieldViolation": self.blocked},
                "actionStates": own,
                "instantActionStates": instant,
            }
        return state | {
            "agvPosition": pose | {"positionInitialized": True},
            "batteryState": {"batteryCharge": 80, "charging": self.charging},
            "safetyState": {"eStop": "NONE", "fieldViolation": self.blocked},
            "actionStates": own + instant,
        }

    def say(self):
        self._said, self._said_at = self._gist(), self.timeline.now
        self.send("state", self.state())
        finished = [k for k, v in self.actions.items() if v["actionStatus"] == "FINISHED"]
        if self.lists_results_once and finished:
            self.actions = {k: v for k, v in self.actions.items() if k not in finished}
            self.say()

    def _gist(self):
        changing = (self.last, self.actions, self.errors, self.loads, self.driving)
        return repr((*changing, self.mode, self.blocked, self.paused, self.charging))

    def complain(self, kind, level="WARNING", text="", **references):
        listed = [{"referenceKey": k, "referenceValue": v} for k, v in references.items()]
        error = {"errorType": kind, "errorLevel": level, "errorDescription": text}
        self.errors = [*self.errors, error | {"errorReferences": listed}]

    def switch(self, mode):
        self.mode = mode
        if mode not in ("AUTOMATIC", "INTERVENED"):
            self.clear()
        self.say()

    def reboot(self):
        self._forget()
        self.announce("ONLINE")

    def clear(self):
        self.nodes, self.edges, self.todo, self._began, self.driving = [], [], [], None, False
        for action in self.actions.values():
            if action["actionStatus"] not in ENDED:
                action["actionStatus"] = "FAILED"

    def hear(self, topic, payload):
        message = json.loads(payload)
        kinds = [action["actionType"] for action in message.get("actions", ())] or ["order"]
        if self.mode != "AUTOMATIC" and (self.mode, kinds) != ("INTERVENED", ["cancelOrder"]):
            self.offences.append((self.mode, *kinds))
        elif topic.endswith("/order"):
            self.orders.append(message)
            self._take(message)
        else:
            self.instants.append(message)
            self._obey(message["actions"][0])
        self.say()

    def _take(self, order):
        first, *rest = order["nodes"]
        if order["orderId"] != self.order_id:
            at = first["nodePosition"]
            if (
                self.is_busy
                or self.charging
                or math.dist((at["x"], at["y"]), (self.x, self.y)) > 0.6
            ):
                self.complain("orderError", text="busy, or too far", orderId=order["orderId"])
                return
            self.actions, self.instant_actions = {}, self.instant_actions if self.is_3 else {}
            rest = order["nodes"]
        elif order["orderUpdateId"] <= self.update_id or not self.takes_updates:
            return
        else:
            base_end = self.nodes[-1] if self.nodes else None
            base_end = (base_end["nodeId"], base_end["sequenceId"]) if base_end else self.last
            if (first["nodeId"], first["sequenceId"]) != base_end:
                self.complain("orderUpdateError", orderId=order["orderId"])
                return
        is_new = order["orderId"] != self.order_id
        self.order_id, self.update_id = order["orderId"], order["orderUpdateId"]
        self.nodes, self.edges = self.nodes + rest, self.edges + order["edges"]
        kept = self.drops_errors_on != "order"
        self.errors = [e for e in self.errors if kept and e["errorLevel"] != "WARNING"]
        for action in (action for part in rest + order["edges"] for action in part["actions"]):
            self._list(self.actions, action, "WAITING")
        if is_new:
            self._pass_node()

    def _list(self, listed, action, status):
        names = {key: action[key] for key in ("actionId", "actionType")}
        listed[action["actionId"]] = names | {"actionStatus": status}

    def _obey(self, action):
        kind, status = action["actionType"], "FINISHED"
        if action["actionId"] in self.instant_actions:
            return
        if kind == "cancelOrder":
            self.errors = [] if self.drops_errors_on == "cancel" else self.errors
            if not self.is_busy:
                status = "FAILED"
                self.complain("noOrderToCancel", actionId=action["actionId"])
            self.clear()
        elif kind == "clearInstantActions":
            self.instant_actions = {}
        self.charging = {"startCharging": True, "stopCharging": False}.get(kind, self.charging)
        self.paused &= kind != "stopPause"
        self._list(self.instant_actions, action, status)

    def _pass_node(self):
        node = self.nodes.pop(0)
        self.last = node["nodeId"], node["sequenceId"]
        self.edges = [edge for edge in self.edges if edge["sequenceId"] > self.last[1]]
        self.todo = node["actions"] + (self.edges[0]["actions"] if self.edges else [])

    def _tick(self):
        self.timeline.after(TICK_S, self._tick)
        was_driving, self.driving = self.driving, False
        broken = any(error["errorLevel"] in ("FATAL", "CRITICAL") for error in self.errors)
        is_held = (
            self.paused or self.mode != "AUTOMATIC" or (broken and self.drops_errors_on != "never")
        )
        if self.todo and not is_held:
            self._work(self.todo[0])
        elif self.nodes and not (is_held or self.blocked):
            self._drive(self.nodes[0]["nodePosition"])
        if was_driving and not self.driving:
            self.stops.append(self.last[0])
        if self._gist() != self._said or self.timeline.now - self._said_at >= self.report_s:
            self.say()

    def _drive(self, goal):
        away_m, self.driving = math.dist((goal["x"], goal["y"]), (self.x, self.y)), True
        share = min(self.speed * TICK_S / away_m, 1) if away_m else 1
        self.x, self.y = (
            self.x + share * (goal["x"] - self.x),
            self.y + share * (goal["y"] - self.y),
        )
        if share == 1:
            self.map_id = goal["mapId"]
            self._pass_node()

    def _work(self, action):
        kind, self._began = action["actionType"], self._began or self.timeline.now
        status = "RUNNING"
        if self.timeline.now - self._began >= self.action_s:
            self.todo, self._began, status = self.todo[1:], None, "FINISHED"
            load = next(
                (p["value"] for p in action.get("actionParameters", ()) if p["key"] == "loadId"),
                None,
            )
            if kind in self.failing:
                self.failing.remove(kind)
                status = "FAILED"
                self.complain("jam", text="the gripper jammed", actionId=action["actionId"])
            else:
                self.perform(kind, load)
        self._list(self.actions, action, status)

    def perform(self, kind, load):
        self.done.append((kind, load, self.last[0]))
        if kind in ("pick", "drop"):
            self.loads = [each for each in self.loads if each != load] + [load] * (kind == "pick")
        self.charging |= kind == "startCharging"
