// SPDX-License-Identifier: GPL-2.0-only
/*
 * Switching one rail or pin, and remembering when. Nothing here waits.
 */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>
#include <linux/string_helpers.h>

#include "panel.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define DISABLE_TRIES	3

/* What must all be on, as far as the board has it, for the panel to count as lit */
#define LIT_SIGNALS	(BIT(AUO_ENABLE) | BIT(AUO_VLED) | BIT(AUO_PWM) | BIT(AUO_LED_EN))

const char *auo_signal_property(enum auo_signal signal)
{
	static const char properties[AUO_NUM_SIGNALS][17] = {
		[AUO_VDD] = "power-supply",
		[AUO_VEDID] = "edid-supply",
		[AUO_VLED] = "vled-supply",
		[AUO_ENABLE] = "enable-gpios",
		[AUO_LED_EN] = "led-enable-gpios",
		[AUO_SELF_TEST] = "self-test-gpios",
		[AUO_PSR_EN] = "psr-enable-gpios",
		[AUO_DCR_EN] = "dcr-enable-gpios",
		[AUO_HPD] = "hpd-gpios",
		[AUO_PWM] = "backlight",
		[AUO_VIDEO] = "video",
	};

	return properties[signal];
}

/* Record a change that has just happened. */
void auo_signal_note(struct auo_panel *p, enum auo_signal signal, bool on)
{
	if (!auo_is_wired(p, signal) || auo_is_high(p, signal) == on)
		return;

	p->high ^= BIT(signal);
	p->changed_at[signal] = ktime_get_boottime();
	trace_auo_panel_step(p, signal);
}

struct fall_watch {
	struct notifier_block notifier;
	bool fell;
};

static int watch_fall(struct notifier_block *notifier, unsigned long event, void *data)
{
	if (event & REGULATOR_EVENT_DISABLE)
		container_of(notifier, struct fall_watch, notifier)->fell = true;

	return NOTIFY_OK;
}

/*
 * If the rail itself fails, our count stays and must be given up again. If only
 * its parent does, the count is gone and a retry would WARN. The event tells the
 * two apart; regulator_is_enabled() may just read back a cached register.
 */
static int supply_off(struct regulator *supply)
{
	struct fall_watch watch = { .notifier.notifier_call = watch_fall };
	int tries = DISABLE_TRIES, ret;

	regulator_register_notifier(supply, &watch.notifier);
	do {
		ret = regulator_disable(supply);
	} while (ret && !watch.fell && --tries);
	regulator_unregister_notifier(supply, &watch.notifier);

	return watch.fell ? 0 : ret;
}

static int drive(struct auo_wiring *wiring, enum auo_signal signal, bool on)
{
	int ret;

	if (signal <= AUO_VLED)
		return on ? regulator_enable(wiring->supply[signal]) :
			    supply_off(wiring->supply[signal]);

	/* Unlike gpiod_set_value(), this also takes over a line that was got as it is. */
	if (signal < AUO_HPD)
		return gpiod_direction_output(wiring->gpio[signal], on);

	if (!on)
		return backlight_disable(wiring->backlight);

	/* Even a failed enable unblanks, and a write of brightness would then light it. */
	ret = backlight_enable(wiring->backlight);
	if (ret)
		backlight_disable(wiring->backlight);

	return ret;
}

static int drive_or_complain(struct auo_panel *p, enum auo_signal signal, bool on)
{
	const char *property = auo_signal_property(signal);
	int ret = drive(&p->wiring, signal, on);

	if (ret)
		dev_err(p->base.dev, "cannot switch %s %s (%pe): check the device that it names\n",
			property, str_on_off(on), ERR_PTR(ret));

	return ret;
}

/**
 * auo_signal_set() - Switch an output, unless the board lacks it or it is there already
 * @p: the panel
 * @signal: a rail, an output pin or the backlight
 * @on: the level
 *
 * Return: 0, or an error that has been logged. The signal then counts as unchanged.
 */
int auo_signal_set(struct auo_panel *p, enum auo_signal signal, bool on)
{
	int ret;

	lockdep_assert_held(&p->lock);

	if (!auo_is_wired(p, signal) || auo_is_high(p, signal) == on)
		return 0;

	ret = drive_or_complain(p, signal, on);
	if (!ret)
		auo_signal_note(p, signal, on);

	return ret;
}

static bool found_on(struct auo_wiring *wiring, enum auo_signal signal)
{
	if (signal <= AUO_VLED)
		return regulator_is_enabled(wiring->supply[signal]) > 0;

	if (signal < AUO_HPD)
		return gpiod_get_value_cansleep(wiring->gpio[signal]) > 0;

	return !backlight_is_blank(wiring->backlight);
}

/**
 * auo_signals_inherit() - Take over the outputs at probe
 * @p: the panel
 *
 * A panel that the bootloader left lit is taken over without an edge. On any
 * other the backlight and the pins go low, from the light towards VDD.
 *
 * Return: 0, or an error that has been logged.
 */
int auo_signals_inherit(struct auo_panel *p)
{
	static const u8 order[] = {
		AUO_LED_EN, AUO_PWM, AUO_VLED, AUO_SELF_TEST, AUO_PSR_EN, AUO_DCR_EN,
		AUO_ENABLE, AUO_VEDID, AUO_VDD,
	};
	u32 evidence = p->wiring.wired & LIT_SIGNALS;
	u32 found = 0;
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(order); i++)
		if (auo_is_wired(p, order[i]) && found_on(&p->wiring, order[i]))
			found |= BIT(order[i]);

	found &= ~BIT(AUO_SELF_TEST);

	/* VDD alone proves nothing: it may be shared, or always on. */
	if (!(found & BIT(AUO_VDD)) || !evidence || evidence & ~found) {
		p->vdd.found_up = found & BIT(AUO_VDD);
		found = 0;
	}

	for (i = 0; i < ARRAY_SIZE(order); i++) {
		bool on = found & BIT(order[i]);

		/* A rail that we have not enabled is not ours to disable. */
		if (!auo_is_wired(p, order[i]) || (order[i] <= AUO_VLED && !on))
			continue;

		ret = drive_or_complain(p, order[i], on);
		if (ret)
			return ret;

		p->high |= found & BIT(order[i]);
	}

	if (found) {
		p->high |= p->wiring.wired & (BIT(AUO_VIDEO) | BIT(AUO_HPD));
		p->vdd.users = AUO_USER_BOOT;
	}

	return 0;
}
