// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping and measuring intervals. Every wait is a deadline from the edge that
 * starts its rule, so time already spent counts.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/minmax.h>

#include "panel.h"

#define SLACK_US	50

const char *auo_rule_name(enum auo_rule rule)
{
	static const char names[AUO_NUM_RULES][24] = {
		[AUO_OFF_TIME] = "VDD off time",
		[AUO_VDD_TO_HPD] = "VDD to HPD",
		[AUO_VDD_TO_VIDEO] = "VDD to video",
		[AUO_VIDEO_GAP] = "video gap with VDD held",
		[AUO_VLED_TO_PWM] = "VLED to PWM",
		[AUO_PWM_TO_LED_EN] = "PWM to LED_EN",
		[AUO_VIDEO_TO_LIGHT] = "video to light",
		[AUO_LED_EN_TO_PWM_OFF] = "LED_EN off to PWM off",
		[AUO_PWM_TO_VLED_OFF] = "PWM off to VLED off",
		[AUO_LIGHT_TO_VIDEO_END] = "light off to video end",
		[AUO_VLED_TO_VIDEO_END] = "VLED off to video end",
		[AUO_VIDEO_END_TO_VDD_OFF] = "video end to VDD off",
	};

	return names[rule];
}

/* Sleep until @ms after @since, unless that is 0. */
void auo_sleep_until(ktime_t since, u32 ms)
{
	s64 left = ktime_us_delta(ktime_add_ms(since, ms), ktime_get_boottime());

	/* msleep() would overshoot 200 ms by as much as an eighth. */
	if (since && left >= 0)
		usleep_range(left + 1, left + SLACK_US);
}

/* Record the interval from @since to now, and say once if it is too long. */
void auo_rule_measure(struct auo_panel *p, enum auo_rule rule, ktime_t since)
{
	u32 max_ms = p->sequence.ms[rule].max;
	u32 us;

	if (!since)
		return;

	us = clamp_t(s64, ktime_us_delta(ktime_get_boottime(), since), 1, U32_MAX);
	p->measured_us[rule] = us;
	if (!max_ms || us <= max_ms * USEC_PER_MSEC || p->warned & BIT(rule))
		return;

	p->warned |= BIT(rule);
	dev_warn(p->base.dev, "%s took up to %u ms, limit %u: %s\n",
		 auo_rule_name(rule), DIV_ROUND_UP(us, 1000), max_ms,
		 rule == AUO_VDD_TO_HPD ? "check the ramp of power-supply" :
		 "look for a delay in the display host or its bridges");
}

/* Wait out the minimum of a rule that started at @since. */
void auo_rule_wait(struct auo_panel *p, enum auo_rule rule, ktime_t since)
{
	auo_sleep_until(since, p->sequence.ms[rule].min);
	auo_rule_measure(p, rule, since);
}
