// SPDX-License-Identifier: GPL-2.0-only
/*
 * Choosing the modes: panel-timing, or else auo,pixel-clock-hz, or else the
 * EDID, or else the built-in ones.
 */

#include <linux/device.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>
#include <video/videomode.h>

#include "panel.h"
#include "timing.h"

#define CLOCK_PROPERTY	"auo,pixel-clock-hz"

/* Keeps the sums of a timing's figures within the 16 bits of a mode's */
#define MAX_FIGURE	8191

static void add_mode(struct auo_picture *picture, const struct drm_display_mode *mode)
{
	unsigned int i;

	/* Totals alone tell two timings apart for a panel in DE mode. */
	for (i = 0; i < picture->num_modes; i++)
		if (picture->modes[i].clock == mode->clock &&
		    picture->modes[i].htotal == mode->htotal &&
		    picture->modes[i].vtotal == mode->vtotal)
			return;

	if (picture->num_modes < AUO_MAX_MODES)
		picture->modes[picture->num_modes++] = *mode;
}

static const char *fallback(struct auo_panel *p)
{
	return auo_model_is_generic(p->model) ? "ignoring it" : "using the built-in mode";
}

static void report_breach(struct auo_panel *p, const char *source, const struct auo_breach *breach)
{
	bool per_link = p->model->links == 2 && breach->value < breach->limit.min &&
			auo_in_range(&breach->limit, 2 * breach->value);

	dev_err(p->base.dev, "%s: %s is %u, limit %u to %u: %s; %s\n", source, breach->what,
		breach->value, breach->limit.min, breach->limit.max,
		per_link ? "if that is for one link, double the clock and each horizontal figure" :
		"keep to the limit", fallback(p));
}

static int read_panel_timing(struct auo_panel *p, struct drm_display_mode *mode)
{
	const struct auo_model *model = p->model;
	struct device *dev = p->base.dev;
	struct display_timing timing;
	struct auo_breach breach;
	struct videomode vm;
	int ret;

	ret = of_get_display_timing(dev->of_node, "panel-timing", &timing);
	if (ret == -ENOENT)
		return ret;

	if (!ret)
		videomode_from_timing(&timing, &vm);
	if (ret || vm.pixelclock < 1000 || !vm.hactive || !vm.vactive ||
	    vm.flags & (DISPLAY_FLAGS_INTERLACED | DISPLAY_FLAGS_DOUBLESCAN |
			DISPLAY_FLAGS_DOUBLECLK) ||
	    (vm.hactive | vm.hfront_porch | vm.hsync_len | vm.hback_porch |
	     vm.vactive | vm.vfront_porch | vm.vsync_len | vm.vback_porch) > MAX_FIGURE) {
		dev_err(dev, "panel-timing: not a whole progressive timing: see its binding; %s\n",
			fallback(p));
		return -EINVAL;
	}

	drm_display_mode_from_videomode(&vm, mode);

	if (!auo_model_is_generic(model) && !auo_timing_check(mode, model, &breach)) {
		report_breach(p, "panel-timing", &breach);
		return -ERANGE;
	}

	if (!auo_timing_splits(mode, p->wiring.links)) {
		dev_err(dev, "panel-timing: two links need even horizontal figures: round them; %s\n",
			fallback(p));
		return -EINVAL;
	}

	return 0;
}

/* Of an unlisted panel only its own timing is known: its blanking may grow, not shrink. */
static void assume_limits(const struct drm_display_mode *mode, struct auo_limits *limits)
{
	*limits = (struct auo_limits){
		.clock = { mode->clock * 5 / 6, mode->clock * 6 / 5 },
		.htotal = { mode->htotal, mode->htotal * 5 / 4 },
		.vtotal = { mode->vtotal, mode->vtotal + 16 },
		.refresh = { 50, 60 },
	};
}

static int fit_pixel_clock(struct auo_panel *p, const struct auo_edid *edid,
			   struct drm_display_mode *mode)
{
	struct auo_limits limits = p->model->limits;
	struct auo_breach breach;
	u32 hz = 0;

	if (of_property_read_u32(p->base.dev->of_node, CLOCK_PROPERTY, &hz) == -EINVAL)
		return -ENOENT;

	if (!auo_model_is_generic(p->model)) {
		auo_model_mode(p->model, 0, mode);
	} else if (edid) {
		*mode = edid->modes[0];
		assume_limits(mode, &limits);
	} else {
		return -ENOENT;
	}

	if (auo_timing_fit(mode, hz, p->wiring.links, &limits, &breach))
		return 0;

	report_breach(p, CLOCK_PROPERTY, &breach);

	return -ERANGE;
}

static void add_edid_modes(struct auo_panel *p, const struct auo_edid *edid)
{
	const struct auo_model *model = p->model;
	struct auo_breach breach;
	unsigned int i;

	for (i = 0; i < edid->num_modes; i++) {
		if (auo_model_is_generic(model) ||
		    auo_timing_check(&edid->modes[i], model, &breach)) {
			add_mode(&p->picture, &edid->modes[i]);
		} else if (!i) {
			report_breach(p, "EDID", &breach);
			return;
		}
	}

	p->picture.source = "EDID";
}

static void choose_format(struct auo_panel *p, const struct auo_edid *edid)
{
	struct device_node *np = p->base.dev->of_node;
	struct auo_picture *picture = &p->picture;
	const struct auo_model *model = p->model;

	picture->bus_format = model->bus_format;
	picture->bpc = model->bpc;
	picture->width_mm = model->width_mm;
	picture->height_mm = model->height_mm;
	if (!auo_model_is_generic(model))
		return;

	if (p->wiring.bus_format && p->wiring.bus_format != MEDIA_BUS_FMT_RGB666_1X7X3_SPWG) {
		picture->bus_format = p->wiring.bus_format;
		picture->bpc = 8;
	}

	if (edid) {
		picture->width_mm = edid->width_mm;
		picture->height_mm = edid->height_mm;
	}
	of_property_read_u32(np, "width-mm", &picture->width_mm);
	of_property_read_u32(np, "height-mm", &picture->height_mm);
}

/**
 * auo_modes_choose() - Fill in the picture's modes, format and size
 * @p: the panel
 * @edid: the fitted unit's EDID if it is believed and has a timing, or NULL
 */
void auo_modes_choose(struct auo_panel *p, const struct auo_edid *edid)
{
	struct auo_picture *picture = &p->picture;
	const struct auo_model *model = p->model;
	struct drm_display_mode mode = { };
	unsigned int i;
	int ret;

	choose_format(p, edid);
	picture->num_modes = 0;

	picture->source = "panel-timing";
	ret = read_panel_timing(p, &mode);
	if (!ret) {
		add_mode(picture, &mode);
		return;
	}

	if (ret == -ENOENT) {
		picture->source = CLOCK_PROPERTY;
		ret = fit_pixel_clock(p, edid, &mode);
	}

	if (!ret)
		add_mode(picture, &mode);
	else if (edid && (ret == -ENOENT || auo_model_is_generic(model)))
		add_edid_modes(p, edid);

	if (!picture->num_modes)
		picture->source = "built-in";

	/* The first built-in mode only stands in for a missing one. */
	for (i = picture->num_modes ? 1 : 0; i < model->num_modes; i++) {
		auo_model_mode(model, i, &mode);

		/* A board that names its clock is not offered modes at another. */
		if (ret || mode.clock == picture->modes->clock)
			add_mode(picture, &mode);
	}
}
