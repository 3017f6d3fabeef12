/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_NOTEBOOK_MODELS_H
#define AUO_NOTEBOOK_MODELS_H

#include <linux/of.h>
#include <linux/types.h>

struct drm_display_mode;

/* The driver cannot see a rail, so each ramp is taken to last its maximum. */
#define AUO_RAMP_MS		10

#define AUO_MODEL_MAX_MODES	3
#define AUO_MODEL_NAME_SIZE	16

/**
 * enum auo_signal - What the driver switches or watches on the panel's connector
 * @AUO_VDD: the logic supply
 * @AUO_VEDID: the EDID ROM's supply, where it is not VDD
 * @AUO_VLED: the LED driver's supply
 * @AUO_ENABLE: the board's panel enable, sequenced as if it were in series with VDD
 * @AUO_LED_EN: the LED driver's enable
 * @AUO_SELF_TEST: TEST, AGING or BIST
 * @AUO_PSR_EN: panel self refresh enable
 * @AUO_DCR_EN: dynamic contrast enable
 * @AUO_HPD: hot plug detect, from a GPIO or from the host
 * @AUO_PWM: the backlight device
 * @AUO_VIDEO: high from the host's enable() to the end of its disable()
 * @AUO_NUM_SIGNALS: the number of signals
 */
enum auo_signal {
	AUO_VDD,
	AUO_VEDID,
	AUO_VLED,
	AUO_ENABLE,
	AUO_LED_EN,
	AUO_SELF_TEST,
	AUO_PSR_EN,
	AUO_DCR_EN,
	AUO_HPD,
	AUO_PWM,
	AUO_VIDEO,
	AUO_NUM_SIGNALS
};

/**
 * enum auo_rule - The intervals of the power sequence, in the order they occur
 * @AUO_OFF_TIME: VDD switched off to VDD switched on again
 * @AUO_VDD_TO_HPD: VDD switched on to HPD
 * @AUO_VDD_TO_VIDEO: VDD switched on to the start of video
 * @AUO_VIDEO_GAP: the end of video to its next start, with VDD held
 * @AUO_VLED_TO_PWM: VLED switched on to the start of PWM
 * @AUO_PWM_TO_LED_EN: the start of PWM to LED_EN
 * @AUO_VIDEO_TO_LIGHT: the start of video to the step that makes light
 * @AUO_LED_EN_TO_PWM_OFF: LED_EN low to the end of PWM
 * @AUO_PWM_TO_VLED_OFF: the end of PWM to VLED switched off
 * @AUO_LIGHT_TO_VIDEO_END: the step that ends the light to the end of video
 * @AUO_VLED_TO_VIDEO_END: VLED switched off to the end of video
 * @AUO_VIDEO_END_TO_VDD_OFF: the end of video to VDD switched off
 * @AUO_NUM_RULES: the number of rules
 */
enum auo_rule {
	AUO_OFF_TIME,
	AUO_VDD_TO_HPD,
	AUO_VDD_TO_VIDEO,
	AUO_VIDEO_GAP,
	AUO_VLED_TO_PWM,
	AUO_PWM_TO_LED_EN,
	AUO_VIDEO_TO_LIGHT,
	AUO_LED_EN_TO_PWM_OFF,
	AUO_PWM_TO_VLED_OFF,
	AUO_LIGHT_TO_VIDEO_END,
	AUO_VLED_TO_VIDEO_END,
	AUO_VIDEO_END_TO_VDD_OFF,
	AUO_NUM_RULES
};

struct auo_range {
	u32 min;
	u32 max;
};

struct auo_interval {
	u16 min;
	u16 max;
};

/* The part of &struct drm_display_mode that the table needs, in a fifth of the room */
struct auo_mode {
	u32 clock;
	u16 hdisplay, hsync_start, hsync_end, htotal;
	u16 vdisplay, vsync_start, vsync_end, vtotal;
	u32 flags;
};

/**
 * struct auo_sequence - A model's power sequence
 * @ms: each rule's limits in milliseconds; a maximum of 0 means none
 * @hold_ms: how long VDD outlasts its last user, in case another follows
 */
struct auo_sequence {
	struct auo_interval ms[AUO_NUM_RULES];
	u16 hold_ms;
};

/**
 * struct auo_limits - The timings that a panel accepts, both links together
 * @clock: pixel clock in kHz
 * @htotal: pixels in a line
 * @vtotal: lines in a frame
 * @refresh: frames a second, rounded
 */
struct auo_limits {
	struct auo_range clock;
	struct auo_range htotal;
	struct auo_range vtotal;
	struct auo_range refresh;
};

/**
 * struct auo_model - All that differs between panels
 * @name: the model's name, as its EDID spells it
 * @short_name: its abbreviation in the EDID of Dell units, or NULL
 * @modes: the built-in modes, the preferred one first
 * @num_modes: their number; 0 for the entry that stands for any LVDS panel
 * @nameless: its EDID may hold no name at all
 * @product: the EDID product code, which other models may share
 * @edp: eDP, not LVDS
 * @variable_refresh: the frame rate may vary within @limits
 * @links: LVDS links; 1 for eDP
 * @bpc: bits per colour
 * @bus_format: a MEDIA_BUS_FMT_ code
 * @width_mm: width of the active area
 * @height_mm: height of the active area
 * @pins: a bit for each optional &enum auo_signal that the connector has
 * @vled_mv: the range of VLED
 * @limits: what other timings must keep to
 * @sequence: the power sequence
 */
struct auo_model {
	const char *name;
	const char *short_name;
	const struct auo_mode *modes;
	u8 num_modes;
	bool nameless;
	u16 product;
	bool edp;
	bool variable_refresh;
	u8 links;
	u8 bpc;
	u32 bus_format;
	u16 width_mm;
	u16 height_mm;
	u32 pins;
	struct auo_range vled_mv;
	struct auo_limits limits;
	struct auo_sequence sequence;
};

extern const struct of_device_id auo_of_match[];

static inline bool auo_model_is_generic(const struct auo_model *model)
{
	return !model->num_modes;
}

static inline bool auo_in_range(const struct auo_range *range, u32 value)
{
	return value >= range->min && value <= range->max;
}

void auo_model_mode(const struct auo_model *model, unsigned int i, struct drm_display_mode *mode);
void auo_model_sequence(const struct auo_model *model, struct auo_sequence *sequence);

#endif
