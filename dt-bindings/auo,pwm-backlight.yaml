# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/backlight/auo,pwm-backlight.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Backlight inputs of an AUO notebook panel

maintainers:
  - The maintainers <maintainers@users.noreply.panelauo.example>

description:
  Switches VLED, PWM and LED_EN in the order that the panel needs. The one panel
  that points at this node supplies the limits, and there is no light until that
  panel has video.

properties:
  compatible:
    const: auo,pwm-backlight

  pwms:
    description:
      A period outside the panel's range is replaced by its typical one.
    maxItems: 1

  power-supply:
    description: VLED.

  enable-gpios:
    description: LED_EN.
    maxItems: 1

  default-brightness-level:
    description: 0 is off; 1 to 255 run from the panel's least duty to 100 %.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255
    default: 200

required:
  - compatible
  - pwms

additionalProperties: false

examples:
  - |
    backlight {
        compatible = "auo,pwm-backlight";
        pwms = <&pwm 0 1000000 0>;
        power-supply = <&vled>;
        enable-gpios = <&gpio 19 0>;
        default-brightness-level = <128>;
    };
