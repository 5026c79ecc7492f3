# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,notebook-panel.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AUO notebook panels with an LVDS or eDP input

maintainers:
  - The maintainers <maintainers@users.noreply.panelauo.example>

description:
  Panels with 6 bits a colour, whose power sequence has maximums as well as
  minimums. The compatible names the revision on the label and chooses the mode.
  auo,notebook-lvds is any other LVDS panel, whose EDID gives the mode.

# The panel-lvds fallback must not draw other panels into this schema.
select:
  properties:
    compatible:
      contains:
        enum: &panels
          - auo,b121ew03-v3
          - auo,b121ew07-v0
          - auo,b125han02.0
          - auo,b140rw02-v2
          - auo,b156xtn02.0
          - auo,notebook-lvds
  required:
    - compatible

properties:
  compatible:
    minItems: 1
    items:
      - enum: *panels
      - const: panel-lvds

  power-supply:
    description: VDD, 3.0 to 3.6 V.

  enable-gpios:
    description: Switches VDD. This is never the backlight's enable line.
    maxItems: 1

  data-mapping:
    description: For hosts that read the format from the panel's node.
    const: jeida-18

  auo,pixel-clock-hz:
    description:
      The clock that the host can really make, for the whole panel. The driver
      rounds it down to kHz and picks the blanking nearest to 60 Hz.

  panel-timing:
    description: Replaces the mode. Figures are for the whole panel, not a link.
    type: object
    properties:
      de-active:
        const: 1
      interlaced: false
      doublescan: false
      doubleclk: false

  edid:
    description:
      The panel's EDID, where its DDC is not wired. Only the base block is used,
      and ddc-i2c-bus is then not read.
    $ref: /schemas/types.yaml#/definitions/uint8-array
    minItems: 128
    maxItems: 512

  hpd-gpios:
    maxItems: 1

  no-hpd:
    description: Wait for the longest HPD delay, even if there is hpd-gpios.
    type: boolean

  port:
    $ref: /schemas/graph.yaml#/properties/port

  ports:
    $ref: /schemas/graph.yaml#/properties/ports
    patternProperties:
      "^port@[01]$":
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        properties:
          dual-lvds-odd-pixels:
            type: boolean
          dual-lvds-even-pixels:
            type: boolean

  backlight: true
  ddc-i2c-bus: true
  label: true
  rotation: true

required:
  - compatible

anyOf:
  - required: [power-supply]
  - required: [enable-gpios]

oneOf:
  - required: [port]
  - required: [ports]

allOf:
  - $ref: panel-common.yaml#

  - if:
      required: [panel-timing]
    then:
      properties:
        auo,pixel-clock-hz: false

  - if:
      properties:
        compatible:
          contains:
            const: auo,b125han02.0
    then:
      properties:
        compatible:
          maxItems: 1
        data-mapping: false
    else:
      properties:
        hpd-gpios: false
        no-hpd: false

  - if:
      properties:
        compatible:
          contains:
            const: auo,notebook-lvds
    then:
      anyOf:
        - required: [edid]
        - required: [ddc-i2c-bus]
    else:
      properties:
        edid: false

  - if:
      anyOf:
        - properties:
            compatible:
              contains:
                const: auo,b140rw02-v2
        - required: [ports]
          properties:
            compatible:
              contains:
                const: auo,notebook-lvds
            ports:
              required: [port@1]
    then:
      required: [ports]
      properties:
        ports:
          required: [port@0, port@1]
          properties:
            port@0:
              description: Odd pixels, starting with the leftmost.
              required: [dual-lvds-odd-pixels]
              properties:
                dual-lvds-even-pixels: false
            port@1:
              description:
                Even pixels. It has no endpoint where the controller describes
                dual link on its own node.
              required: [dual-lvds-even-pixels]
              properties:
                dual-lvds-odd-pixels: false
    else:
      properties:
        ports:
          properties:
            port@0:
              properties:
                dual-lvds-odd-pixels: false
                dual-lvds-even-pixels: false
            port@1: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b121ew03-v3
              - auo,b121ew07-v0
    then:
      properties:
        auo,pixel-clock-hz:
          minimum: 62000000
          maximum: 72000999
        panel-timing:
          properties:
            clock-frequency:
              minimum: 62000000
              maximum: 72000999
            hactive:
              const: 1280
            vactive:
              const: 800

  - if:
      properties:
        compatible:
          contains:
            const: auo,b125han02.0
    then:
      properties:
        auo,pixel-clock-hz:
          minimum: 94000000
          maximum: 141000999
        panel-timing:
          properties:
            clock-frequency:
              minimum: 94000000
              maximum: 141000999
            hactive:
              const: 1920
            vactive:
              const: 1080

  - if:
      properties:
        compatible:
          contains:
            const: auo,b140rw02-v2
    then:
      properties:
        auo,pixel-clock-hz:
          minimum: 76272000
          maximum: 112600999
        panel-timing:
          properties:
            clock-frequency:
              minimum: 76272000
              maximum: 112600999
            hactive:
              const: 1600
            vactive:
              const: 900

  - if:
      properties:
        compatible:
          contains:
            const: auo,b156xtn02.0
    then:
      properties:
        auo,pixel-clock-hz:
          minimum: 66900000
          maximum: 80000999
        panel-timing:
          properties:
            clock-frequency:
              minimum: 66900000
              maximum: 80000999
            hactive:
              const: 1366
            vactive:
              const: 768

additionalProperties: false

examples:
  - |
    panel {
        compatible = "auo,b156xtn02.0";
        power-supply = <&lcd_3v3>;
        backlight = <&backlight>;
        auo,pixel-clock-hz = <71428571>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    panel {
        compatible = "auo,b140rw02-v2";
        power-supply = <&lcd_3v3>;
        backlight = <&backlight>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;
                dual-lvds-odd-pixels;

                endpoint {
                    remote-endpoint = <&lvds_out_a>;
                };
            };

            port@1 {
                reg = <1>;
                dual-lvds-even-pixels;

                endpoint {
                    remote-endpoint = <&lvds_out_b>;
                };
            };
        };
    };

  - |
    panel {
        compatible = "auo,b125han02.0";
        power-supply = <&lcd_3v3>;
        backlight = <&backlight>;
        hpd-gpios = <&gpio 7 0>;

        port {
            endpoint {
                remote-endpoint = <&edp_out>;
            };
        };
    };

  - |
    panel {
        compatible = "auo,notebook-lvds";
        enable-gpios = <&gpio 23 0>;
        backlight = <&backlight>;
        ddc-i2c-bus = <&i2c1>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };
