# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,notebook.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AUO notebook panels

maintainers:
  - The panel-auo-notebook project <nobody@project.invalid>

description:
  LVDS and eDP notebook panels whose connector carries the logic supply, an
  EDID and, except on the CCFL panel, the supply, PWM and enable inputs of a
  built-in LED driver. The eDP panel is a child of its host's aux-bus, if the
  host has one.

properties:
  compatible:
    enum:
      # 11.6" 1366x768, single-link LVDS
      - auo,b116xtn04
      # 12.1" 1280x800, single-link LVDS, CCFL
      - auo,b121ew03
      # 17.3" 1920x1080, dual-link LVDS
      - auo,b173hw01
      # 17.3" 3840x2160, eDP
      - auo,b173zan01
      # Any LVDS notebook panel, described by its EDID or by panel-timing
      - auo,notebook-lvds

  power-supply:
    description: VDD, 3.0 to 3.6 V

  edid-supply:
    description: The EDID ROM's supply, which may be VDD's own regulator

  vled-supply:
    description: VLED, the LED driver's supply

  led-enable-gpios:
    description: LED_EN, the LED driver's enable
    maxItems: 1

  self-test-gpios:
    description: The TEST, AGING or BIST pin, which starts a built-in pattern
    maxItems: 1

  psr-enable-gpios:
    description: PSR_EN, a 1.8 V input that enables panel self refresh
    maxItems: 1

  dcr-enable-gpios:
    description: DCR_EN, which enables dynamic contrast
    maxItems: 1

  auo,pixel-clock-hz:
    description:
      The one pixel clock that the board can make, both links together. Any
      blanking within the panel's limits may be used with it.

  data-mapping:
    enum: [jeida-18, jeida-24, vesa-24]
    default: jeida-18

  backlight: true
  ddc-i2c-bus: true
  enable-gpios: true
  height-mm: true
  hpd-gpios: true
  label: true
  no-hpd: true
  panel-timing: true
  port: true
  rotation: true
  width-mm: true

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    patternProperties:
      "^port@[01]$":
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: One LVDS link, or the eDP link

        properties:
          dual-lvds-odd-pixels:
            type: boolean
            description: This link carries the first pixel of each pair

          dual-lvds-even-pixels:
            type: boolean
            description: This link carries the second pixel of each pair

        not:
          required: [dual-lvds-odd-pixels, dual-lvds-even-pixels]

    required:
      - port@0

    if:
      required:
        - port@1
    then:
      oneOf:
        - properties:
            port@0:
              required: [dual-lvds-odd-pixels]
            port@1:
              required: [dual-lvds-even-pixels]
        - properties:
            port@0:
              required: [dual-lvds-even-pixels]
            port@1:
              required: [dual-lvds-odd-pixels]

required:
  - compatible
  - power-supply

dependencies:
  edid-supply: [ddc-i2c-bus]

allOf:
  - $ref: panel-common.yaml#
  - not:
      required: [port, ports]
  - not:
      required: [hpd-gpios, no-hpd]
  - not:
      required: [panel-timing, "auo,pixel-clock-hz"]

  - if:
      properties:
        compatible:
          const: auo,b173zan01
    then:
      properties:
        dcr-enable-gpios: false
        ddc-i2c-bus: false
        edid-supply: false
        ports:
          properties:
            port@1: false
    else:
      properties:
        hpd-gpios: false
        no-hpd: false
        psr-enable-gpios: false

  - if:
      properties:
        compatible:
          const: auo,b173hw01
    then:
      properties:
        dcr-enable-gpios: false
        ports:
          required:
            - port@1
      required:
        - ports

  - if:
      properties:
        compatible:
          enum:
            - auo,b116xtn04
            - auo,b121ew03
    then:
      properties:
        ports:
          properties:
            port@1: false

  - if:
      properties:
        compatible:
          const: auo,b121ew03
    then:
      properties:
        dcr-enable-gpios: false
        led-enable-gpios: false
        vled-supply: false

  - if:
      properties:
        compatible:
          const: auo,notebook-lvds
    then:
      anyOf:
        - required: [ddc-i2c-bus]
        - required: [panel-timing]
    else:
      properties:
        data-mapping: false
        height-mm: false
        width-mm: false

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,b116xtn04";
        power-supply = <&reg_panel>;
        edid-supply = <&reg_3v3>;
        ddc-i2c-bus = <&i2c2>;
        vled-supply = <&reg_vled>;
        led-enable-gpios = <&gpio1 10 GPIO_ACTIVE_HIGH>;
        backlight = <&backlight>;
        auo,pixel-clock-hz = <74250000>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,b173hw01";
        power-supply = <&reg_panel>;
        vled-supply = <&reg_vled>;
        led-enable-gpios = <&gpio1 10 GPIO_ACTIVE_HIGH>;
        self-test-gpios = <&gpio1 11 GPIO_ACTIVE_HIGH>;
        backlight = <&backlight>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;
                dual-lvds-odd-pixels;

                endpoint {
                    remote-endpoint = <&lvds0_out>;
                };
            };

            port@1 {
                reg = <1>;
                dual-lvds-even-pixels;

                endpoint {
                    remote-endpoint = <&lvds1_out>;
                };
            };
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    aux-bus {
        panel {
            compatible = "auo,b173zan01";
            power-supply = <&reg_panel>;
            hpd-gpios = <&gpio1 12 GPIO_ACTIVE_HIGH>;
            vled-supply = <&reg_vled>;
            led-enable-gpios = <&gpio1 10 GPIO_ACTIVE_HIGH>;
            backlight = <&backlight>;

            port {
                endpoint {
                    remote-endpoint = <&edp_out>;
                };
            };
        };
    };
