# SPDX-License-Identifier: GPL-2.0-only
"""Write the device tree source of a socket. In the templates, % stands for its name."""

from .socket import HW01, Socket

ODD, EVEN = "dual-lvds-odd-pixels;", "dual-lvds-even-pixels;"
CELLS = "#address-cells = <1>; #size-cells = <0>;"
LEVELS = "brightness-levels = <0 5 25 50 100>; default-brightness-level = <3>;"


def _port(number: int, label: str, remote: str, marks: str = "", inside: str = "") -> str:
    endpoint = f"%_{label}: endpoint {{ remote-endpoint = <&%_{remote}>; {inside} }};"
    return f"port@{number} {{ reg = <{number}>; {marks} {endpoint} }};"


def _ports(*ports: str) -> str:
    return f"ports {{ {CELLS} {' '.join(ports)} }};"


class _Writer:
    def __init__(self, socket: Socket) -> None:
        self.socket = socket
        self.nodes: list[str] = []
        self.panel: dict[str, str] = {}
        default_ports = (ODD, EVEN) if socket.model == HW01 else ("",)
        self.ports = default_ports if socket.ports is None else socket.ports

    def node(self, name: str, compatible: str, body: str, signal: str = "") -> str:
        rig = f'rig,socket = "%"; rig,signal = "{signal or name}";' * compatible.startswith("rig,")
        self.nodes.append(f'%_{name}: {name}-% {{ compatible = "{compatible}"; {rig} {body} }};')
        return f"&%_{name}"

    def gpio(self, signal: str, flags: int = 0) -> str:
        chip = self.node(f"gpio_{signal}", "rig,gpio", "gpio-controller; #gpio-cells=<2>;", signal)
        return f"<{chip} 0 {flags}>"

    def rail(self, signal: str, uv: int, kind: str = "fixed") -> str:
        body = f'regulator-name = "{signal}-%";'
        body += "regulator-boot-on;" * self.socket.lit_by_bootloader
        if kind == "faulty":
            return f"<{self.node(signal, 'rig,faulty', body)}>"
        body += f"regulator-min-microvolt = <{uv}>; regulator-max-microvolt = <{uv}>;"
        if kind == "fixed":
            body += f"enable-active-high; gpio = {self.gpio(signal)};"
        else:
            body += "regulator-always-on;"
        return f"<{self.node(signal, 'regulator-fixed', body)}>"

    def power(self) -> None:
        s = self.socket
        self.panel["power-supply"] = self.rail("vdd", s.vdd_uv, s.vdd)
        if s.vdd == "gated":
            self.panel["enable-gpios"] = self.gpio("vdd")
        for pin in s.pins:
            name = pin.replace("_en", "-enable").replace("_", "-")
            self.panel[f"{name}-gpios"] = self.gpio(pin)

    def backlight(self) -> None:
        s, own = self.socket, ""
        if s.led_pins:
            vled = self.rail("vled", s.vled_uv, "faulty" if s.backlight == "faulty" else "fixed")
            if s.backlight == "usual":
                own = f"power-supply = {vled}; enable-gpios = {self.gpio('led_en')};"
            else:
                self.panel |= {"vled-supply": vled, "led-enable-gpios": self.gpio("led_en")}

        if s.backlight in ("split", "usual"):
            pwm = self.node("pwm", "rig,pwm", "#pwm-cells = <3>;")
            self.node("backlight", "pwm-backlight", f"pwms = <{pwm} 0 1000000 0>; {LEVELS} {own}")
        elif s.backlight == "gpio":
            self.node("backlight", "gpio-backlight", f"gpios = {self.gpio('pwm')};")
        elif s.backlight == "faulty":
            self.node("backlight", "rig,faulty", "", "pwm")
        else:
            return
        self.panel["backlight"] = "<&%_backlight>"

    def ddc(self) -> None:
        s, net = self.socket, "vdd"
        if s.edid_power in ("own", "faulty"):
            kind, net = "fixed" if s.edid_power == "own" else "faulty", "vedid"
            self.panel["edid-supply"] = self.rail("vedid", 3_300_000, kind)
        elif s.edid_power == "vdd":
            self.panel["edid-supply"] = self.panel["power-supply"]
        power = f'rig,rom-power = "{net}";' * (s.edid_power != "always-on")
        self.panel["ddc-i2c-bus"] = f"<{self.node('ddc', 'rig,ddc', power + CELLS)}>"

    def hpd(self) -> None:
        if self.socket.hpd == "gpio":
            self.panel["hpd-gpios"] = self.gpio("hpd")
        elif self.socket.hpd == "no-hpd":
            self.panel["no-hpd"] = ""

    def panel_node(self) -> str:
        s = self.socket
        lines = [f'compatible = "{s.compatible or f"auo,{s.model}"}";']
        lines += [
            f"{name} = {value};" if value else f"{name};"
            for name, value in self.panel.items()
            if name not in s.without
        ]
        ports = (_port(i, f"in{i}", f"out{i}", marks) for i, marks in enumerate(self.ports))
        return f"%_panel: panel-% {{ {' '.join(lines)} {s.properties} {_ports(*ports)} }};"

    def outputs(self, first: int) -> list[str]:
        return [_port(first + i, f"out{i}", f"in{i}") for i in range(len(self.ports))]

    def dp_host(self) -> str:
        s = self.socket
        body = "rig,host-hpd;" * (s.hpd == "host") + "rig,dpcd-backlight;" * (s.backlight == "dpcd")
        body += _ports(*self.outputs(0))
        if s.aux_bus:
            body += f"aux-bus {{ {self.panel_node()} }};"
        return f"rig,transmitter = <{self.node('dp', 'rig,dp', body)}>;"

    def sn65dsi84(self) -> str:
        dsi_in = _port(0, "dsi_in", "dsi_out", inside="data-lanes = <1 2 3 4>;")
        chip = f'compatible = "ti,sn65dsi84"; reg = <0x2c>; enable-gpios = {self.gpio("bridge_en")}'
        chip += f"; {_ports(dsi_in, *self.outputs(2))}"
        self.node("i2c", "rig,dsi84", f"{CELLS} bridge@2c {{ {chip} }};")
        host = "rig,dsi-host;" + _ports(_port(0, "dsi_out", "dsi_in"))
        return f"rig,transmitter = <{self.node('dsi', 'rig,dsi84', host)}>;"

    def lvds_codec(self) -> str:
        # LVDS runs while the encoder's active-low power-down pin is high.
        ports = _ports(_port(0, "rgb_in", "rgb_out"), *self.outputs(1))
        self.node("codec", "lvds-encoder", f"powerdown-gpios = {self.gpio('video', 1)}; {ports}")
        return _ports(_port(0, "rgb_out", "rgb_in"))

    def write(self) -> str:
        s = self.socket
        self.power()
        self.backlight()
        if s.edp:
            self.hpd()
        elif s.edid is not None:
            self.ddc()

        if s.edp:
            display = self.dp_host()
        elif s.host == "direct":
            display = _ports(*self.outputs(0))
        else:
            display = self.sn65dsi84() if s.host == "sn65dsi84" else self.lvds_codec()
        # Before the panel, so that nothing but the driver's own link orders the two.
        self.node("display", "rig,display", display, "video" if s.host == "direct" else "pixels")
        if not s.on_aux:
            self.nodes.append(self.panel_node())
        return "\n".join(self.nodes)


def source(name: str, socket: Socket) -> str:
    return f"/ {{\n{_Writer(socket).write()}\n}};\n{socket.amendments}\n".replace("%", name)
