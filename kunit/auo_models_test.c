// SPDX-License-Identifier: GPL-2.0-only

#include <linux/media-bus-format.h>

#include <drm/drm_modes.h>

#include "auo_datasheets.h"

#define RAMP_MS	10

KUNIT_ARRAY_PARAM(sheet, auo_datasheets, auo_datasheet_name);

static void preferred_mode_is_the_datasheets(struct kunit *test)
{
	const struct auo_datasheet *sheet = test->param_value;
	struct drm_display_mode *mode = kunit_kzalloc(test, sizeof(*mode), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, mode);
	auo_model_mode(auo_test_model(test, sheet->compatible), 0, mode);

	KUNIT_EXPECT_EQ(test, mode->clock, sheet->khz);
	KUNIT_EXPECT_EQ(test, mode->hdisplay, sheet->h.active);
	KUNIT_EXPECT_EQ(test, mode->hsync_start - mode->hdisplay, sheet->h.front);
	KUNIT_EXPECT_EQ(test, mode->hsync_end - mode->hsync_start, sheet->h.sync);
	KUNIT_EXPECT_EQ(test, mode->htotal - mode->hsync_end, sheet->h.back);
	KUNIT_EXPECT_EQ(test, mode->vdisplay, sheet->v.active);
	KUNIT_EXPECT_EQ(test, mode->vsync_start - mode->vdisplay, sheet->v.front);
	KUNIT_EXPECT_EQ(test, mode->vsync_end - mode->vsync_start, sheet->v.sync);
	KUNIT_EXPECT_EQ(test, mode->vtotal - mode->vsync_end, sheet->v.back);
	KUNIT_EXPECT_EQ(test, mode->flags, DRM_MODE_FLAG_NVSYNC |
			(sheet->hsync_positive ? DRM_MODE_FLAG_PHSYNC : DRM_MODE_FLAG_NHSYNC));
}

static void format_and_limits_are_the_datasheets(struct kunit *test)
{
	const struct auo_datasheet *sheet = test->param_value;
	const struct auo_model *model = auo_test_model(test, sheet->compatible);

	KUNIT_EXPECT_EQ(test, model->edp, sheet->edp);
	KUNIT_EXPECT_EQ(test, model->links, sheet->links);
	KUNIT_EXPECT_EQ(test, model->bpc, sheet->bpc);
	KUNIT_EXPECT_EQ(test, model->bus_format,
			sheet->edp ? MEDIA_BUS_FMT_RGB888_1X24 : MEDIA_BUS_FMT_RGB666_1X7X3_SPWG);
	KUNIT_EXPECT_EQ(test, model->width_mm, DIV_ROUND_CLOSEST(sheet->width_um, 1000));
	KUNIT_EXPECT_EQ(test, model->height_mm, DIV_ROUND_CLOSEST(sheet->height_um, 1000));
	KUNIT_EXPECT_EQ(test, memcmp(&model->limits, &sheet->limits, sizeof(sheet->limits)), 0);
}

static void sequence_is_the_datasheets(struct kunit *test)
{
	const struct auo_datasheet *sheet = test->param_value;
	struct auo_sequence s;

	auo_model_sequence(auo_test_model(test, sheet->compatible), &s);

	KUNIT_EXPECT_EQ(test, s.ms[AUO_OFF_TIME].min, RAMP_MS + sheet->off_ms);
	KUNIT_EXPECT_EQ(test, s.ms[AUO_VIDEO_TO_LIGHT].min, sheet->video_to_light_ms);
	KUNIT_EXPECT_EQ(test, s.ms[AUO_LIGHT_TO_VIDEO_END].min, sheet->light_to_video_end_ms);
	KUNIT_EXPECT_EQ(test, s.ms[AUO_VIDEO_END_TO_VDD_OFF].max, sheet->video_end_to_off_max_ms);
	KUNIT_EXPECT_GT(test, s.hold_ms, 0);
	KUNIT_EXPECT_LE(test, s.hold_ms, sheet->video_end_to_off_max_ms / 2);
}

/* This one walks the driver's own table, so that it covers a new entry too. */
static void every_entry_is_well_formed(struct kunit *test)
{
	const struct of_device_id *id;
	unsigned int i;

	for (id = auo_of_match; id->data; id++) {
		const struct auo_model *model = id->data;

		KUNIT_EXPECT_LE(test, model->num_modes, AUO_MODEL_MAX_MODES);
		KUNIT_EXPECT_LT(test, strlen(model->name), AUO_MODEL_NAME_SIZE);

		for (i = 0; i < model->num_modes; i++) {
			struct drm_display_mode m;

			auo_model_mode(model, i, &m);
			auo_test_assert_valid(test, &m);
			KUNIT_EXPECT_TRUE(test, auo_in_range(&model->limits.refresh,
							     drm_mode_vrefresh(&m)));
		}
	}
}

static void generic_sequence_is_the_strictest(struct kunit *test)
{
	struct auo_sequence s;

	auo_model_sequence(auo_test_model(test, "auo,notebook-lvds"), &s);

	/* B116XTN04.0's T7 and T8 to T11 */
	KUNIT_EXPECT_EQ(test, s.ms[AUO_OFF_TIME].min, RAMP_MS + 500);
	KUNIT_EXPECT_EQ(test, s.ms[AUO_LED_EN_TO_PWM_OFF].min, 10);
	/* B173HW01's T9, T10 and T11 */
	KUNIT_EXPECT_EQ(test, s.ms[AUO_VLED_TO_VIDEO_END].min, 10 + 200);
	KUNIT_EXPECT_GT(test, s.ms[AUO_VIDEO_END_TO_VDD_OFF].min, 0);
	/* Nothing of the eDP panel's */
	KUNIT_EXPECT_EQ(test, s.ms[AUO_VIDEO_END_TO_VDD_OFF].max, 50);
	KUNIT_EXPECT_EQ(test, s.ms[AUO_VDD_TO_HPD].max, 0);
}

static struct kunit_case auo_models_cases[] = {
	KUNIT_CASE_PARAM(preferred_mode_is_the_datasheets, sheet_gen_params),
	KUNIT_CASE_PARAM(format_and_limits_are_the_datasheets, sheet_gen_params),
	KUNIT_CASE_PARAM(sequence_is_the_datasheets, sheet_gen_params),
	KUNIT_CASE(every_entry_is_well_formed),
	KUNIT_CASE(generic_sequence_is_the_strictest),
	{ }
};

static struct kunit_suite auo_models_suite = {
	.name = "auo_notebook_models",
	.test_cases = auo_models_cases,
};

kunit_test_suite(auo_models_suite);
