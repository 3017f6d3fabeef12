// SPDX-License-Identifier: GPL-2.0-only
/*
 * The logic supply: its users, its off time, HPD, and the hold that lets a mode
 * switch go without a power cycle.
 *
 * Runtime PM's autosuspend cannot be that hold: user space may stretch it past
 * the datasheet's maximum, and a failed power-up would stick.
 */

#include <linux/cleanup.h>
#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>
#include <linux/regulator/consumer.h>
#include <linux/sched.h>

#include <drm/display/drm_dp_helper.h>

#include "panel.h"

#define HPD_TRIES	3
#define HPD_POLL_US	500

/* A device that shares the rail could restart the off time for ever. */
#define OFF_TIME_TRIES	4

static void note_fall(struct auo_vdd *vdd)
{
	atomic64_set(&vdd->fell_at, ktime_get_boottime());
}

static int regulator_event(struct notifier_block *notifier, unsigned long event, void *data)
{
	if (event & REGULATOR_EVENT_DISABLE)
		note_fall(container_of(notifier, struct auo_vdd, notifier));

	return NOTIFY_OK;
}

static void wait_off_time(struct auo_panel *p)
{
	bool rail_up = regulator_is_enabled(p->wiring.supply[AUO_VDD]) > 0;
	struct auo_vdd *vdd = &p->vdd;
	ktime_t fell_at;
	int tries;

	/* The regulator core drops an unclaimed boot-on rail without an event. */
	if (vdd->found_up && !rail_up)
		note_fall(vdd);
	vdd->found_up = false;

	for (tries = 0; tries < OFF_TIME_TRIES; tries++) {
		fell_at = atomic64_read(&vdd->fell_at);
		auo_rule_wait(p, AUO_OFF_TIME, fell_at);
		if (fell_at == atomic64_read(&vdd->fell_at))
			break;
	}

	if (rail_up && !auo_is_wired(p, AUO_ENABLE))
		p->measured_us[AUO_OFF_TIME] = 0;
}

static int poll_hpd(struct auo_wiring *wiring, unsigned long timeout_us)
{
	int level, ret;

	if (!wiring->gpio[AUO_HPD])
		return wiring->aux->wait_hpd_asserted(wiring->aux, timeout_us);

	ret = read_poll_timeout(gpiod_get_value_cansleep, level, level, HPD_POLL_US, timeout_us,
				false, wiring->gpio[AUO_HPD]);

	return level < 0 ? level : ret;
}

static int wait_hpd(struct auo_panel *p)
{
	u32 limit_ms = p->sequence.ms[AUO_VDD_TO_HPD].max;
	bool late;
	int ret;

	if (!auo_is_wired(p, AUO_HPD)) {
		auo_sleep_until(p->vdd.up_at, limit_ms);
		return 0;
	}

	/* Waiting as long again for a slow unit is cheaper than a power cycle. */
	ret = poll_hpd(&p->wiring, (limit_ms - AUO_RAMP_MS) * USEC_PER_MSEC);
	late = ret == -ETIMEDOUT;
	if (late)
		ret = poll_hpd(&p->wiring, limit_ms * USEC_PER_MSEC);
	if (ret)
		return ret;

	auo_signal_note(p, AUO_HPD, true);

	/* A host that cannot see HPD sleeps out the timeout, which is no measurement. */
	if (late || ktime_ms_delta(p->changed_at[AUO_HPD], p->vdd.up_at) < limit_ms)
		auo_rule_measure(p, AUO_VDD_TO_HPD, p->vdd.up_at);

	return 0;
}

/* When video last ended, if it has run since VDD came up; else 0 */
static ktime_t video_ended_at(struct auo_panel *p)
{
	return ktime_after(p->changed_at[AUO_VIDEO], p->vdd.up_at) ? p->changed_at[AUO_VIDEO] : 0;
}

static void power_off(struct auo_panel *p)
{
	/* Video may have run until the host let go. */
	auo_sleep_until(p->vdd.released_at, p->sequence.ms[AUO_VIDEO_END_TO_VDD_OFF].min);

	drm_dp_dpcd_set_powered(p->wiring.aux, false);
	auo_signal_set(p, AUO_SELF_TEST, false);
	auo_signal_set(p, AUO_DCR_EN, false);
	auo_signal_set(p, AUO_PSR_EN, false);
	auo_signal_set(p, AUO_VEDID, false);
	if (auo_is_high(p, AUO_ENABLE) && !auo_signal_set(p, AUO_ENABLE, false))
		note_fall(&p->vdd);
	auo_signal_set(p, AUO_VDD, false);
	auo_signal_note(p, AUO_HPD, false);
	p->vdd.hold_until = 0;
}

static int power_on(struct auo_panel *p)
{
	int ret;

	memset(p->measured_us, 0, AUO_LED_EN_TO_PWM_OFF * sizeof(*p->measured_us));
	wait_off_time(p);

	ret = auo_signal_set(p, AUO_VDD, true) ?: auo_signal_set(p, AUO_ENABLE, true);
	if (ret)
		return ret;

	p->vdd.up_at = ktime_get_boottime();

	/* T21 gives PSR_EN 2 ms, so it cannot wait for the slowest ramp. */
	ret = auo_signal_set(p, AUO_PSR_EN, true);
	if (ret)
		return ret;

	auo_sleep_until(p->vdd.up_at, AUO_RAMP_MS);
	drm_dp_dpcd_set_powered(p->wiring.aux, true);

	return auo_signal_set(p, AUO_DCR_EN, true);
}

static int power_on_until_ready(struct auo_panel *p)
{
	int tries, ret;

	for (tries = 0; tries < HPD_TRIES; tries++) {
		ret = power_on(p);
		if (ret) {
			power_off(p);
			return ret;
		}

		ret = wait_hpd(p);
		if (!ret)
			return 0;

		power_off(p);
	}

	dev_err(p->base.dev,
		"no HPD after %d power cycles (%pe): check the cable and VDD, or set no-hpd\n",
		HPD_TRIES, ERR_PTR(ret));

	return ret;
}

/**
 * auo_vdd_get() - Have VDD up, and the panel ready for video or AUX
 * @p: the panel
 * @user: who needs it; asking twice is the same as once
 *
 * Return: 0, or an error that has been logged, with everything off again.
 */
int auo_vdd_get(struct auo_panel *p, enum auo_user user)
{
	struct auo_vdd *vdd = &p->vdd;
	int ret;

	if (!vdd->users && !vdd->hold_until) {
		ret = power_on_until_ready(p);
		if (ret)
			return ret;
	}

	hrtimer_cancel(&vdd->hold_timer);
	vdd->hold_until = 0;
	vdd->users |= user;

	return 0;
}

/* Switch VDD off now, unless someone uses it. */
void auo_vdd_end_hold(struct auo_panel *p)
{
	ktime_t since = p->vdd.hold_until ? video_ended_at(p) : 0;

	if (p->vdd.users)
		return;

	hrtimer_cancel(&p->vdd.hold_timer);
	power_off(p);
	auo_rule_measure(p, AUO_VIDEO_END_TO_VDD_OFF, since);
}

/* Take at most half of the time that VDD may go without video: the host needs the rest. */
static ktime_t hold_deadline(struct auo_panel *p)
{
	ktime_t deadline = ktime_add_ms(p->vdd.released_at, p->sequence.hold_ms);
	ktime_t since = video_ended_at(p);
	u32 limit_ms = p->sequence.ms[since ? AUO_VIDEO_GAP : AUO_VDD_TO_VIDEO].max;

	if (limit_ms)
		deadline = min(deadline, ktime_add_ms(since ?: p->vdd.up_at, limit_ms / 2));

	return deadline;
}

/* Let go of VDD for a mask of users. It outlasts the last one by the hold. */
void auo_vdd_put(struct auo_panel *p, unsigned int users)
{
	struct auo_vdd *vdd = &p->vdd;

	users &= vdd->users;
	if (!users)
		return;

	vdd->users &= ~users;
	vdd->released_at = ktime_get_boottime();
	if (vdd->users)
		return;

	/* From here VDD was up for AUX alone, which has no limit and is no host's fault. */
	if (users == AUO_USER_AUX)
		p->changed_at[AUO_VIDEO] = 0;

	vdd->hold_until = hold_deadline(p);
	if (p->asleep || users == AUO_USER_AUX || !ktime_after(vdd->hold_until, vdd->released_at))
		auo_vdd_end_hold(p);
	else
		hrtimer_start(&vdd->hold_timer, vdd->hold_until, HRTIMER_MODE_ABS);
}

static void hold_work(struct kthread_work *work)
{
	struct auo_panel *p = container_of(work, struct auo_panel, vdd.hold_work);

	guard(mutex)(&p->lock);

	/* While this waited for the lock, the hold may have ended or started anew. */
	if (p->vdd.hold_until && !ktime_before(ktime_get_boottime(), p->vdd.hold_until))
		auo_vdd_end_hold(p);
}

static enum hrtimer_restart hold_timer(struct hrtimer *timer)
{
	struct auo_vdd *vdd = container_of(timer, struct auo_vdd, hold_timer);

	kthread_queue_work(vdd->hold_worker, &vdd->hold_work);

	return HRTIMER_NORESTART;
}

static void destroy_worker(void *worker)
{
	kthread_destroy_worker(worker);
}

/* Take over the panel as it is. This is the last step of probe that can fail. */
int auo_vdd_init(struct auo_panel *p)
{
	struct auo_vdd *vdd = &p->vdd;
	int ret;

	/*
	 * The hold's limit is a maximum. Even a WQ_HIGHPRI work can wait for kthreadd
	 * to make a spare worker, which takes far too long on a busy system.
	 */
	vdd->hold_worker = kthread_run_worker(0, AUO_DRIVER_NAME);
	if (IS_ERR(vdd->hold_worker))
		return PTR_ERR(vdd->hold_worker);

	ret = devm_add_action_or_reset(p->base.dev, destroy_worker, vdd->hold_worker);
	if (ret)
		return ret;

	sched_set_fifo_low(vdd->hold_worker->task);
	kthread_init_work(&vdd->hold_work, hold_work);
	hrtimer_setup(&vdd->hold_timer, hold_timer, CLOCK_BOOTTIME, HRTIMER_MODE_ABS);

	vdd->notifier.notifier_call = regulator_event;
	ret = devm_regulator_register_notifier(p->wiring.supply[AUO_VDD], &vdd->notifier);
	if (ret)
		return ret;

	guard(mutex)(&p->lock);

	ret = auo_signals_inherit(p);
	if (ret) {
		auo_light_off(p);
		power_off(p);
		return ret;
	}

	/* A reboot or a reload may have cut VDD a moment ago. */
	if (!vdd->users)
		note_fall(vdd);
	drm_dp_dpcd_set_powered(p->wiring.aux, vdd->users);

	return 0;
}
