// SPDX-License-Identifier: GPL-2.0-only
/*
 * The backlight: VLED, then the backlight device, then LED_EN, and the reverse.
 * A board may have any of the three. The last that it has makes the light, and
 * the others run inside the wait for it.
 */

#include <linux/backlight.h>

#include <drm/display/drm_dp_helper.h>

#include "panel.h"

static const u8 steps[] = { AUO_VLED, AUO_PWM, AUO_LED_EN };

/* The rules between one step and the next */
static const u8 rules_on[] = { AUO_VLED_TO_PWM, AUO_PWM_TO_LED_EN };
static const u8 rules_off[] = { AUO_PWM_TO_VLED_OFF, AUO_LED_EN_TO_PWM_OFF };

static enum auo_signal first_step(struct auo_panel *p)
{
	return auo_is_wired(p, AUO_VLED) ? AUO_VLED : p->wiring.backlight ? AUO_PWM : AUO_LED_EN;
}

static enum auo_signal last_step(struct auo_panel *p)
{
	return auo_is_wired(p, AUO_LED_EN) ? AUO_LED_EN : p->wiring.backlight ? AUO_PWM : AUO_VLED;
}

/* With no backlight device between them, VLED and LED_EN keep both its gaps. */
static void wait_both(struct auo_panel *p, const u8 *rules, enum auo_signal since)
{
	auo_sleep_until(p->changed_at[since],
			p->sequence.ms[rules[0]].min + p->sequence.ms[rules[1]].min);
}

void auo_light_off(struct auo_panel *p)
{
	int i;

	for (i = ARRAY_SIZE(steps) - 1; i >= 0; i--) {
		if (!auo_is_high(p, steps[i]))
			continue;

		if (steps[i] == AUO_VLED)
			wait_both(p, rules_off, AUO_LED_EN);
		if (steps[i] != AUO_LED_EN)
			auo_rule_wait(p, rules_off[i], p->changed_at[steps[i + 1]]);

		auo_signal_set(p, steps[i], false);
	}

	/* It is blanked even if it reported an error, and must be enabled again. */
	auo_signal_note(p, AUO_PWM, false);
}

/* Return: 0, or an error that has been logged, with the light off again. */
int auo_light_on(struct auo_panel *p)
{
	enum auo_signal last = last_step(p);
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		if (!auo_is_wired(p, steps[i]) || auo_is_high(p, steps[i]))
			continue;

		if (steps[i] == last)
			auo_sleep_until(p->changed_at[AUO_VIDEO],
					p->sequence.ms[AUO_VIDEO_TO_LIGHT].min);
		if (steps[i] == AUO_LED_EN)
			wait_both(p, rules_on, AUO_VLED);
		if (steps[i] != AUO_VLED)
			auo_rule_wait(p, rules_on[i - 1], p->changed_at[steps[i - 1]]);
		if (steps[i] == last)
			auo_rule_measure(p, AUO_VIDEO_TO_LIGHT, p->changed_at[AUO_VIDEO]);

		ret = auo_signal_set(p, steps[i], true);
		if (ret) {
			auo_light_off(p);
			return ret;
		}
	}

	return 0;
}

/* Wait until video may end. */
void auo_light_wait_dark(struct auo_panel *p)
{
	ktime_t dark_at = p->changed_at[last_step(p)];

	/* Where the backlight device has VLED, that falls with the device. */
	auo_rule_wait(p, AUO_VLED_TO_VIDEO_END, p->changed_at[first_step(p)]);
	auo_rule_wait(p, AUO_LIGHT_TO_VIDEO_END, dark_at);
}

/* Use the panel's DPCD backlight if the board has no other. VDD must be up. */
void auo_light_find_dpcd(struct auo_panel *p)
{
	struct backlight_device *twin;
	int ret;

	if (!p->wiring.aux || p->wiring.backlight || p->dpcd_checked)
		return;

	/* The helper has one name for all, and sysfs would splat on a second. */
	twin = backlight_device_get_by_name("dp_aux_backlight");
	if (twin) {
		put_device(&twin->dev);
		ret = -EEXIST;
	} else {
		ret = drm_panel_dp_aux_backlight(&p->base, p->wiring.aux);
	}

	p->dpcd_checked = !ret || twin;
	if (ret)
		dev_warn(p->base.dev, "no DPCD backlight (%pe): check AUX, or add a backlight\n",
			 ERR_PTR(ret));

	swap(p->wiring.backlight, p->base.backlight);
	if (p->wiring.backlight)
		p->wiring.wired |= BIT(AUO_PWM);
}
