// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panels' figures. T numbers are those of each model's own datasheet.
 */

#include <kunit/visibility.h>

#include <linux/bits.h>
#include <linux/media-bus-format.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/string.h>

#include <drm/drm_modes.h>

#include "models.h"

#define LED_PINS	(BIT(AUO_VLED) | BIT(AUO_LED_EN))
#define LVDS_PINS	(BIT(AUO_VEDID) | BIT(AUO_SELF_TEST))

#define SYNC_PN		(DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NVSYNC)
#define SYNC_NN		(DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC)

/* Each is the clock in kHz, then the active end, sync start, sync end and total of each axis. */
#define MODES(...)								\
	.modes = (const struct auo_mode[]){ __VA_ARGS__ },			\
	.num_modes = sizeof((struct auo_mode[]){ __VA_ARGS__ }) / sizeof(struct auo_mode)

const struct of_device_id auo_of_match[] = {
	{ .compatible = "auo,b116xtn04", .data = &(const struct auo_model){
		.name = "B116XTN04.0",
		.short_name = "B116XTN",
		.product = 0x405c,
		.links = 1,
		.bpc = 6,
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
		.width_mm = 256,
		.height_mm = 144,
		.pins = LVDS_PINS | LED_PINS | BIT(AUO_DCR_EN),
		.vled_mv = { 6000, 21000 },
		/* The 48 Hz mode is the panel's own, though below its minimum clock. */
		MODES({ 72800, 1366, 1414, 1446, 1528, 768, 771, 777, 793, SYNC_PN },
		      { 59200, 1366, 1414, 1446, 1554, 768, 771, 777, 793, SYNC_PN }),
		.limits = {
			.clock = { 65000, 80000 },
			.htotal = { 1396, 2000 },
			.vtotal = { 776, 948 },
			/* The datasheet's typical timing runs at 61.1 Hz. */
			.refresh = { 40, 61 },
		},
		.sequence.hold_ms = 20,
		.sequence.ms = {
			[AUO_OFF_TIME] = { AUO_RAMP_MS + 500 },		/* T6, T7 */
			[AUO_VDD_TO_VIDEO] = { AUO_RAMP_MS, 50 },	/* T1, T2 */
			[AUO_VIDEO_GAP] = { 0, 50 },			/* T5 */
			[AUO_VLED_TO_PWM] = { AUO_RAMP_MS + 10 },	/* T12, T8 to T11 */
			[AUO_PWM_TO_LED_EN] = { 10 },
			[AUO_VIDEO_TO_LIGHT] = { 200 },			/* T3 */
			[AUO_LED_EN_TO_PWM_OFF] = { 10 },
			[AUO_PWM_TO_VLED_OFF] = { 10 },
			[AUO_LIGHT_TO_VIDEO_END] = { 200 },		/* T4 */
			[AUO_VIDEO_END_TO_VDD_OFF] = { 0, 50 },		/* T5 */
		},
	} },
	{ .compatible = "auo,b121ew03", .data = &(const struct auo_model){
		.name = "B121EW03 V2",
		.short_name = "B121EW3",
		.product = 0x3214,
		.links = 1,
		.bpc = 6,
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
		.width_mm = 261,
		.height_mm = 163,
		.pins = LVDS_PINS,
		MODES({ 68000, 1280, 1301, 1333, 1392, 800, 804, 808, 816, SYNC_NN }),
		.limits = {
			.clock = { 62000, 72000 },
			.htotal = { 1302, 1700 },
			.vtotal = { 803, 832 },
			.refresh = { 50, 60 },
		},
		.sequence.hold_ms = 20,
		.sequence.ms = {
			[AUO_OFF_TIME] = { AUO_RAMP_MS + 500 },		/* T7, T4 */
			[AUO_VDD_TO_VIDEO] = { AUO_RAMP_MS, 50 },	/* T1, T2 */
			[AUO_VIDEO_GAP] = { 0, 50 },			/* T3 */
			[AUO_VIDEO_TO_LIGHT] = { 200 },			/* T5 */
			[AUO_LIGHT_TO_VIDEO_END] = { 200 },		/* T6 */
			[AUO_VIDEO_END_TO_VDD_OFF] = { 0, 50 },		/* T3 */
		},
	} },
	{ .compatible = "auo,b173hw01", .data = &(const struct auo_model){
		.name = "B173HW01 V4",
		.short_name = "B173HW1",
		.product = 0x149d,
		.links = 2,
		.bpc = 6,
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
		.width_mm = 382,
		.height_mm = 215,
		.pins = LVDS_PINS | LED_PINS,
		.vled_mv = { 6000, 21000 },
		MODES({ 142400, 1920, 2028, 2076, 2100, 1080, 1090, 1100, 1130, SYNC_PN }),
		/* The datasheet prints no maxima; these admit 148.5 MHz at 2200x1125. */
		.limits = {
			.clock = { 129260, 160000 },
			.htotal = { 1980, 2400 },
			.vtotal = { 1088, 1200 },
			.refresh = { 50, 60 },
		},
		.sequence.hold_ms = 20,
		.sequence.ms = {
			[AUO_OFF_TIME] = { AUO_RAMP_MS + 400 },		/* T12, T13 */
			[AUO_VDD_TO_VIDEO] = { AUO_RAMP_MS, 50 },	/* T1, T2 */
			[AUO_VIDEO_GAP] = { 0, 50 },			/* T11 */
			[AUO_VLED_TO_PWM] = { AUO_RAMP_MS + 10 },	/* T4, T5 */
			[AUO_PWM_TO_LED_EN] = { 10 },			/* T6 */
			[AUO_VIDEO_TO_LIGHT] = { 200 },			/* T3 + T5 + T6 */
			[AUO_PWM_TO_VLED_OFF] = { 10 },			/* T8 */
			[AUO_LIGHT_TO_VIDEO_END] = { 200 },		/* T10 */
			[AUO_VLED_TO_VIDEO_END] = { AUO_RAMP_MS + 200 }, /* T9, T10 */
			[AUO_VIDEO_END_TO_VDD_OFF] = { 1, 50 },		/* T11, from 0.5 */
		},
	} },
	{ .compatible = "auo,b173zan01", .data = &(const struct auo_model){
		.name = "B173ZAN01.4",
		.nameless = true,
		.product = 0x149b,
		.edp = true,
		.variable_refresh = true,
		.links = 1,
		/* Its EDID claims 10. */
		.bpc = 8,
		.bus_format = MEDIA_BUS_FMT_RGB888_1X24,
		.width_mm = 382,
		.height_mm = 215,
		.pins = LED_PINS | BIT(AUO_HPD) | BIT(AUO_SELF_TEST) | BIT(AUO_PSR_EN),
		.vled_mv = { 10000, 21000 },
		MODES({ 533500, 3840, 3888, 3920, 4000, 2160, 2163, 2168, 2222, SYNC_NN },
		      { 533500, 3840, 3888, 3920, 4000, 2160, 2163, 2168, 3333, SYNC_NN },
		      { 533500, 3840, 3888, 3920, 4000, 2160, 2163, 2168, 4445, SYNC_NN }),
		.limits = {
			.clock = { 533500, 533500 },
			.htotal = { 4000, 4000 },
			.vtotal = { 2222, 4445 },
			.refresh = { 30, 60 },
		},
		.sequence.hold_ms = 250,
		.sequence.ms = {
			[AUO_OFF_TIME] = { AUO_RAMP_MS + 500 },		/* T11, T12 */
			[AUO_VDD_TO_HPD] = { 0, AUO_RAMP_MS + 200 },	/* T1, T3 */
			[AUO_VDD_TO_VIDEO] = { AUO_RAMP_MS },		/* T1 */
			[AUO_VIDEO_GAP] = { 0, 500 },			/* T10 */
			[AUO_VLED_TO_PWM] = { AUO_RAMP_MS + 10 },	/* T13, T14 to T17 */
			[AUO_PWM_TO_LED_EN] = { 10 },
			[AUO_VIDEO_TO_LIGHT] = { 50 },			/* T8, as T7's maximum */
			[AUO_LED_EN_TO_PWM_OFF] = { 10 },
			[AUO_PWM_TO_VLED_OFF] = { 10 },
			[AUO_VIDEO_END_TO_VDD_OFF] = { 0, 500 },	/* T10 */
		},
	} },
	{ .compatible = "auo,notebook-lvds", .data = &(const struct auo_model){
		.name = "notebook-lvds",
		.bpc = 6,
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
		.pins = LVDS_PINS | LED_PINS | BIT(AUO_DCR_EN),
		.vled_mv = { 6000, 21000 },
	} },
	{ /* sentinel */ }
};
MODULE_DEVICE_TABLE(of, auo_of_match);
EXPORT_SYMBOL_IF_KUNIT(auo_of_match);

/* Fill in @mode from the model's built-in mode number @i. */
void auo_model_mode(const struct auo_model *model, unsigned int i, struct drm_display_mode *mode)
{
	const struct auo_mode *from = &model->modes[i];

	memset(mode, 0, sizeof(*mode));
	mode->clock = from->clock;
	mode->hdisplay = from->hdisplay;
	mode->hsync_start = from->hsync_start;
	mode->hsync_end = from->hsync_end;
	mode->htotal = from->htotal;
	mode->vdisplay = from->vdisplay;
	mode->vsync_start = from->vsync_start;
	mode->vsync_end = from->vsync_end;
	mode->vtotal = from->vtotal;
	mode->flags = from->flags;
}
EXPORT_SYMBOL_IF_KUNIT(auo_model_mode);

/**
 * auo_model_sequence() - Get the power sequence to keep for a model
 * @model: the model
 * @sequence: its own sequence, or for the generic entry the strictest of the LVDS models'
 */
void auo_model_sequence(const struct auo_model *model, struct auo_sequence *sequence)
{
	const struct of_device_id *id;
	unsigned int rule;

	*sequence = model->sequence;
	if (!auo_model_is_generic(model))
		return;

	for (id = auo_of_match; id->data; id++) {
		const struct auo_model *listed = id->data;

		if (listed->edp)
			continue;

		sequence->hold_ms = min_not_zero(sequence->hold_ms, listed->sequence.hold_ms);
		for (rule = 0; rule < AUO_NUM_RULES; rule++) {
			struct auo_interval *ms = &sequence->ms[rule];

			ms->min = max(ms->min, listed->sequence.ms[rule].min);
			ms->max = min_not_zero(ms->max, listed->sequence.ms[rule].max);
		}
	}
}
EXPORT_SYMBOL_IF_KUNIT(auo_model_sequence);
