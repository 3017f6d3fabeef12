// SPDX-License-Identifier: GPL-2.0-only
/*
 * Getting the suppliers that the device tree names, and saying what looks wrong.
 */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/i2c.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/of_graph.h>
#include <linux/regulator/consumer.h>

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_of.h>

#include "panel.h"

/* What every model has; struct auo_model lists the rest. */
#define COMMON_PINS	(BIT(AUO_VDD) | BIT(AUO_ENABLE))

static int cannot_get(struct device *dev, int error, const char *property)
{
	return dev_err_probe(dev, error,
			     "cannot get %s: check the node that it names, and that its driver is loaded\n",
			     property);
}

/* Whether the node has this property, and the model a use for it */
static bool wants(struct auo_panel *p, const char *property, bool model_has_it)
{
	if (!of_property_present(p->base.dev->of_node, property))
		return false;

	if (!model_has_it)
		dev_warn(p->base.dev, "%s does not apply to %s: remove it\n", property,
			 p->model->name);

	return model_has_it;
}

static int get_supplier(struct auo_panel *p, enum auo_signal signal)
{
	const char *property = auo_signal_property(signal);
	struct auo_wiring *wiring = &p->wiring;
	struct device *dev = p->base.dev;
	const char *id;
	int ret;

	if (!wants(p, property, (p->model->pins | COMMON_PINS) & BIT(signal)))
		return 0;

	/* The property less "-supply" or "-gpios". The regulator core keeps the pointer. */
	id = devm_kasprintf(dev, GFP_KERNEL, "%.*s", (int)(strrchr(property, '-') - property),
			    property);
	if (!id)
		return -ENOMEM;

	if (signal <= AUO_VLED) {
		wiring->supply[signal] = devm_regulator_get_optional(dev, id);
		ret = PTR_ERR_OR_ZERO(wiring->supply[signal]);
	} else {
		/* As it is, in case the bootloader has lit the panel */
		wiring->gpio[signal] = devm_gpiod_get(dev, id,
						      signal == AUO_HPD ? GPIOD_IN : GPIOD_ASIS);
		ret = PTR_ERR_OR_ZERO(wiring->gpio[signal]);
	}
	if (ret)
		return cannot_get(dev, ret, property);

	wiring->wired |= BIT(signal);

	return 0;
}

static int get_suppliers(struct auo_panel *p)
{
	struct auo_wiring *wiring = &p->wiring;
	struct device *dev = p->base.dev;
	enum auo_signal signal;
	int ret;

	wiring->wired = BIT(AUO_VIDEO);

	for (signal = AUO_VDD; signal < AUO_HPD; signal++) {
		ret = get_supplier(p, signal);
		if (ret)
			return ret;
	}

	if (!auo_is_wired(p, AUO_VDD))
		return dev_err_probe(dev, -EINVAL,
				     "no power-supply: name VDD's regulator, a regulator-fixed if it is always on\n");

	wiring->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(wiring->backlight))
		return cannot_get(dev, PTR_ERR(wiring->backlight), "backlight");
	if (wiring->backlight)
		wiring->wired |= BIT(AUO_PWM);

	if (wants(p, "no-hpd", p->model->edp))
		return 0;
	if (wiring->aux && wiring->aux->wait_hpd_asserted)
		wiring->wired |= BIT(AUO_HPD);

	return get_supplier(p, AUO_HPD);
}

static void put_ddc(void *ddc)
{
	i2c_put_adapter(ddc);
}

static int get_ddc(struct auo_panel *p)
{
	struct auo_wiring *wiring = &p->wiring;
	struct device *dev = p->base.dev;
	struct device_node *bus;

	if (wiring->aux) {
		wiring->ddc = &wiring->aux->ddc;
		wiring->edid_on_vdd = true;
	}

	if (auo_is_wired(p, AUO_VEDID) &&
	    regulator_is_equal(wiring->supply[AUO_VEDID], wiring->supply[AUO_VDD])) {
		wiring->wired &= ~BIT(AUO_VEDID);
		wiring->edid_on_vdd = true;
	}

	if (!wants(p, "ddc-i2c-bus", !p->model->edp))
		return 0;

	bus = of_parse_phandle(dev->of_node, "ddc-i2c-bus", 0);
	if (!bus)
		return cannot_get(dev, -EINVAL, "ddc-i2c-bus");

	wiring->ddc = of_get_i2c_adapter_by_node(bus);
	of_node_put(bus);
	if (!wiring->ddc)
		return cannot_get(dev, -EPROBE_DEFER, "ddc-i2c-bus");

	return devm_add_action_or_reset(dev, put_ddc, wiring->ddc);
}

static int get_data_mapping(struct auo_panel *p)
{
	int format;

	if (!wants(p, "data-mapping", auo_model_is_generic(p->model)))
		return 0;

	format = drm_of_lvds_get_data_mapping(p->base.dev->of_node);
	if (format != MEDIA_BUS_FMT_RGB666_1X7X3_SPWG &&
	    format != MEDIA_BUS_FMT_RGB888_1X7X4_SPWG &&
	    format != MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA)
		return dev_err_probe(p->base.dev, -EINVAL,
				     "bad data-mapping: use jeida-18, jeida-24 or vesa-24\n");

	p->wiring.bus_format = format;

	return 0;
}

static void count_links(struct auo_panel *p)
{
	unsigned int i, ports = 0, odd = 0, even = 0;
	struct device *dev = p->base.dev;

	for (i = 0; i < 2; i++) {
		struct device_node *port = of_graph_get_port_by_id(dev->of_node, i);
		struct device_node *remote = of_graph_get_remote_node(dev->of_node, i, -1);

		if (remote) {
			bool is_odd = of_property_read_bool(port, "dual-lvds-odd-pixels");
			bool is_even = of_property_read_bool(port, "dual-lvds-even-pixels");

			ports++;
			odd += is_odd && !is_even;
			even += is_even && !is_odd;
		}
		of_node_put(remote);
		of_node_put(port);
	}

	p->wiring.links = p->model->links ?: max(ports, 1U);

	if (p->wiring.links == 1 && ports == 2)
		dev_warn(dev, "%s has one link: remove the second port\n", p->model->name);
	else if (p->wiring.links == 2 && ports < 2)
		dev_warn(dev, "dual link with %u of 2 ports connected: connect port@0 and port@1\n",
			 ports);
	else if (p->wiring.links == 2 && (odd != 1 || even != 1))
		dev_warn(dev,
			 "dual link with unlabelled ports: give one dual-lvds-odd-pixels and the other dual-lvds-even-pixels\n");
}

static void check_voltage(struct auo_panel *p, enum auo_signal rail, struct auo_range mv)
{
	int uv = auo_is_wired(p, rail) ? regulator_get_voltage(p->wiring.supply[rail]) : 0;

	if (uv > 0 && !auo_in_range(&mv, uv / 1000))
		dev_warn(p->base.dev,
			 "%s is %d mV, limit %u to %u: correct the regulator before lighting the panel\n",
			 auo_signal_property(rail), uv / 1000, mv.min, mv.max);
}

int auo_wiring_get(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	int ret;

	if (p->wiring.aux && !p->model->edp)
		return dev_err_probe(dev, -EINVAL, "%s is an LVDS panel: move it out of aux-bus\n",
				     p->model->name);

	ret = drm_of_get_panel_orientation(dev->of_node, &p->wiring.orientation);
	if (ret)
		return dev_err_probe(dev, ret, "bad rotation: use 0, 90, 180 or 270\n");

	ret = get_data_mapping(p) ?: get_suppliers(p) ?: get_ddc(p);
	if (ret)
		return ret;

	count_links(p);
	check_voltage(p, AUO_VDD, (struct auo_range){ 3000, 3600 });
	check_voltage(p, AUO_VLED, p->model->vled_mv);

	return 0;
}
