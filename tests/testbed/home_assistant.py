"""Plays Home Assistant's part in MQTT device discovery, knowing nothing of lcdmux's topics.

It checks an announcement against the keys that Home Assistant documents, and drives each entity
through the topics and templates that the announcement names.
"""

import json
import re

from jinja2 import StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment

from testbed.peer import Peer
from testbed.processes import wait_for

LONGEST_STATE = 255
ROOT_KEYS = {"device", "origin", "components", "availability_topic"}
DEVICE_KEYS = {"identifiers", "name", "manufacturer", "model", "sw_version"}
ORIGIN_KEYS = {"name", "sw_version", "support_url"}
COMMON_KEYS = {"platform", "name", "unique_id", "icon", "entity_category",
               "json_attributes_topic", "json_attributes_template"}
# For each platform: the keys that it requires, and those others that this model knows.
PLATFORMS = {
    "notify": ({"command_topic"}, {"command_template"}),
    "text": ({"command_topic"}, {"state_topic", "value_template", "retain"}),
    "light": ({"command_topic"}, {"state_topic", "state_value_template", "brightness_scale",
                                  "brightness_command_topic", "brightness_state_topic"}),
    "select": ({"command_topic", "options"}, {"state_topic", "value_template"}),
    "button": ({"command_topic"}, {"payload_press"}),
    "event": ({"state_topic", "event_types"}, {"device_class"}),
    "sensor": ({"state_topic"}, {"value_template", "state_class"}),
    "binary_sensor": ({"state_topic"}, {"value_template", "device_class"}),
}


def check(topic, device):
    assert re.fullmatch(r"[^+#]+/device/[a-zA-Z0-9_-]+/config", topic)
    assert {"device", "origin", "components"} <= device.keys() <= ROOT_KEYS
    assert {"identifiers", "name"} <= device["device"].keys() <= DEVICE_KEYS
    assert {"name"} <= device["origin"].keys() <= ORIGIN_KEYS
    components = device["components"].values()
    assert len({component["unique_id"] for component in components}) == len(components)
    for component in components:
        required, optional = PLATFORMS[component["platform"]]
        assert required <= component.keys() <= required | optional | COMMON_KEYS, component


def render(template, value):
    if template is None:
        return value
    variables = {"value": value}
    try:
        variables["value_json"] = json.loads(value)
    except ValueError:
        pass
    environment = ImmutableSandboxedEnvironment(undefined=StrictUndefined)
    return environment.from_string(template).render(variables).strip()


class HomeAssistant:
    """Entities go by their key among the device's components."""

    def __init__(self, port, prefix="homeassistant"):
        self.prefix = prefix
        self.peer = Peer(port, ["#"])

    def announcements(self):
        return [heard for heard in self.peer.heard
                if heard.topic.startswith(f"{self.prefix}/device/")]

    def device(self):
        heard = wait_for(self.announcements, "discovery")[-1]
        check(heard.topic, device := json.loads(heard.payload))
        return device

    def entity(self, key):
        return self.device()["components"][key]

    def read(self, topic, template=None):
        payloads = [heard.payload for heard in self.peer.heard if heard.topic == topic]
        return render(template, payloads[-1]) if payloads else None

    def available(self):
        return self.read(self.device()["availability_topic"]) == "online"

    def state(self, key):
        entity = self.entity(key)
        state = self.read(entity["state_topic"],
                          entity.get("value_template") or entity.get("state_value_template"))
        assert len(state or "") <= LONGEST_STATE
        if entity["platform"] == "select" and state is not None:
            return None if state.lower() == "none" else state
        return state

    def wait_state(self, key, state):
        wait_for(lambda: self.state(key) == state,
                 lambda: f"{key} to be {state!r}, not {self.state(key)!r}")

    def attributes(self, key):
        entity = self.entity(key)
        return json.loads(self.read(entity["json_attributes_topic"],
                                    entity.get("json_attributes_template")))

    def events(self, key):
        entity = self.entity(key)
        events = [json.loads(heard.payload) for heard in self.peer.heard
                  if heard.topic == entity["state_topic"] and not heard.retained]
        assert all(event["event_type"] in entity["event_types"] for event in events)
        return events

    def send(self, key, value):
        """Sends a message, sets a text, selects an option, or switches a light."""
        entity = self.entity(key)
        assert value in entity.get("options", [value])
        self.peer.publish(entity["command_topic"], render(entity.get("command_template"), value),
                          retain=entity.get("retain", False))

    def press(self, key):
        self.send(key, self.entity(key).get("payload_press", "PRESS"))

    def dim(self, key, brightness):
        """As by default, the brightness (of 255) goes first, and ON follows."""
        entity = self.entity(key)
        level = max(1, round(brightness / 255 * entity.get("brightness_scale", 255)))
        self.peer.publish(entity["brightness_command_topic"], str(level))
        self.send(key, "ON")

    def brightness(self, key):
        entity = self.entity(key)
        level = float(self.read(entity["brightness_state_topic"]))
        return round(level / entity.get("brightness_scale", 255) * 255)

    def restart(self):
        """Forgets all that it heard, retained or not, and sends the birth message."""
        self.peer.heard.clear()
        self.peer.publish("homeassistant/status", "online")
