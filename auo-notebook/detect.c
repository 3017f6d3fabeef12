// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding out, once, which unit is fitted, and whether to believe its EDID.
 *
 * This waits for the first use: at probe it would hold up the boot for VDD's
 * off time, and then start that time anew just before the first modeset.
 */

#include <linux/device.h>

#include <drm/drm_edid.h>

#include "panel.h"

/* The fastest that notebook panels and the usual transmitters run one link */
#define LINK_MAX_KHZ	85000

/* Time for a transfer that takes longer than the last, and for switching off */
#define DDC_MARGIN_MS	10

static int read_on_vdd(struct auo_panel *p, const struct drm_edid **drm_edid)
{
	u32 limit_ms = p->sequence.ms[AUO_VDD_TO_VIDEO].max;
	ktime_t deadline = KTIME_MAX;
	int ret;

	ret = auo_vdd_get(p, AUO_USER_EDID);
	if (ret)
		return ret;

	if (limit_ms && p->vdd.users == AUO_USER_EDID)
		deadline = ktime_add_ms(p->vdd.up_at, limit_ms - DDC_MARGIN_MS);

	*drm_edid = auo_ddc_read(p, deadline);
	auo_light_find_dpcd(p);
	auo_vdd_put(p, AUO_USER_EDID);

	return 0;
}

/* Returns an error if a supply failed. What the ROM did is in @drm_edid. */
static int read_edid(struct auo_panel *p, const struct drm_edid **drm_edid)
{
	bool was_on = auo_is_high(p, AUO_VEDID);
	int ret;

	if (p->wiring.edid_on_vdd)
		return read_on_vdd(p, drm_edid);

	ret = auo_signal_set(p, AUO_VEDID, true);
	if (ret)
		return ret;

	auo_sleep_until(p->changed_at[AUO_VEDID], AUO_RAMP_MS);
	*drm_edid = auo_ddc_read(p, KTIME_MAX);
	auo_signal_set(p, AUO_VEDID, was_on);

	/* With no edid-supply named, a silent ROM may be on VDD. */
	if (!auo_is_wired(p, AUO_VEDID) && *drm_edid == ERR_PTR(-ENXIO))
		return read_on_vdd(p, drm_edid);

	return 0;
}

static const char *why_no_edid(int error)
{
	switch (error) {
	case -ENODEV:
		return "no DDC bus";
	case -ENXIO:
		return "no answer";
	case -ENODATA:
		return "truncated";
	case -EBADMSG:
		return "corrupt";
	case -ETIME:
		return "bus too slow for VDD's limit";
	case -ENOMEM:
		return "out of memory";
	default:
		return "no power";
	}
}

static void describe(struct auo_panel *p, const struct drm_edid *drm_edid)
{
	const struct auo_edid *edid = &p->edid;
	size_t length;

	if (IS_ERR(drm_edid)) {
		strscpy(p->fitted, why_no_edid(PTR_ERR(drm_edid)), sizeof(p->fitted));
		return;
	}

	auo_edid_parse(drm_edid_raw(drm_edid), p->wiring.links, &p->edid);
	length = scnprintf(p->fitted, sizeof(p->fitted), "%s 0x%04x \"%s\"%s ", edid->vendor,
			   edid->product, edid->name, edid->displayport ? " eDP" : "");
	if (edid->num_modes)
		scnprintf(p->fitted + length, sizeof(p->fitted) - length, "%ux%u",
			  edid->modes->hdisplay, edid->modes->vdisplay);
	else
		strscpy(p->fitted + length, "without a timing", sizeof(p->fitted) - length);
}

/* Returns whether the EDID is to be used. */
static bool settle_listed(struct auo_panel *p, bool have_edid)
{
	bool ours = have_edid && auo_edid_model(&p->edid) == p->model;

	if (have_edid && !ours)
		dev_warn(p->base.dev,
			 "the device tree says %s but %s is fitted: correct the compatible; using the built-in mode\n",
			 p->model->name, p->fitted);
	else if (!have_edid && p->wiring.ddc)
		dev_warn(p->base.dev,
			 "no EDID (%s): check its bus and supply; using the built-in mode\n",
			 p->fitted);

	auo_modes_choose(p, ours ? &p->edid : NULL);

	return ours;
}

static void check_generic_wiring(struct auo_panel *p)
{
	const struct auo_wiring *wiring = &p->wiring;
	int clock = p->picture.modes->clock;
	struct device *dev = p->base.dev;

	if (clock > wiring->links * LINK_MAX_KHZ)
		dev_warn(dev, "%d kHz is too fast for %u LVDS link(s): %s\n", clock, wiring->links,
			 wiring->links == 1 ? "wire and describe both the odd and the even port" :
			 "set a slower panel-timing");
	else if (p->model->links == 1 && wiring->links == 2)
		dev_warn(dev, "%s has one link: remove the second port\n", p->model->name);

	if (!wiring->bus_format && p->edid.bpc > p->picture.bpc)
		dev_warn(dev,
			 "the EDID declares %u bpc but 6 are sent: set data-mapping to vesa-24 or jeida-24\n",
			 p->edid.bpc);
	else if (wiring->bus_format && wiring->bus_format != p->picture.bus_format)
		dev_warn(dev, "%s takes jeida-18 only: remove data-mapping\n", p->model->name);
}

/* Returns whether the EDID is to be used. */
static bool settle_generic(struct auo_panel *p, bool have_edid)
{
	const struct auo_model *listed = auo_edid_model(&p->edid);
	const struct auo_edid *edid = p->edid.num_modes ? &p->edid : NULL;
	struct device *dev = p->base.dev;

	if (p->edid.displayport) {
		p->picture.num_modes = 0;
		dev_err(dev,
			"%s declares DisplayPort, so it stays dark: fit an LVDS panel, or use edp-panel on an eDP host\n",
			p->fitted);
		return false;
	}

	if (listed) {
		p->model = listed;
		auo_model_sequence(listed, &p->sequence);
	}

	auo_modes_choose(p, edid);
	if (!p->picture.num_modes) {
		dev_err(dev,
			"no usable EDID (%s) and no panel-timing, so it stays dark: check ddc-i2c-bus and edid-supply, or add panel-timing\n",
			p->fitted);
		return false;
	}

	if (listed)
		dev_info(dev, "found %s, a listed model\n", p->fitted);
	else if (have_edid)
		dev_info(dev, "found %s%s; its power sequence is assumed\n", p->fitted,
			 strcmp(p->edid.vendor, "AUO") ? ", not made by AUO" : "");
	else
		dev_info(dev, "no EDID (%s), using panel-timing; its power sequence is assumed\n",
			 p->fitted);

	check_generic_wiring(p);

	return edid;
}

/**
 * auo_detect() - Settle the model and the modes, unless that has been done
 * @p: the panel
 *
 * A failed supply settles nothing, so the next call tries again. Until then a
 * listed model has its built-in modes.
 *
 * Return: 0 if the panel may be lit, or an error that has been logged.
 */
int auo_detect(struct auo_panel *p)
{
	const struct drm_edid *drm_edid = ERR_PTR(-ENODEV);
	bool generic = auo_model_is_generic(p->model);
	int ret = 0;

	if (p->detected)
		return p->picture.num_modes ? 0 : -ENODEV;

	if (p->wiring.ddc)
		ret = read_edid(p, &drm_edid);

	if (ret) {
		describe(p, ERR_PTR(-EIO));
		if (!p->picture.num_modes)
			auo_modes_choose(p, NULL);

		/* The picture needs VDD, but not the ROM's own supply. */
		return auo_is_wired(p, AUO_VEDID) && p->picture.num_modes ? 0 : ret;
	}

	p->detected = true;
	describe(p, drm_edid);

	if (generic ? settle_generic(p, !IS_ERR(drm_edid)) : settle_listed(p, !IS_ERR(drm_edid)))
		p->picture.drm_edid = drm_edid;
	else if (!IS_ERR(drm_edid))
		drm_edid_free(drm_edid);

	return p->picture.num_modes ? 0 : -ENODEV;
}
