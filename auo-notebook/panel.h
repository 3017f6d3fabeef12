/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_NOTEBOOK_PANEL_H
#define AUO_NOTEBOOK_PANEL_H

#include <linux/atomic.h>
#include <linux/bits.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/notifier.h>

#include <drm/drm_connector.h>
#include <drm/drm_panel.h>

#include "edid.h"
#include "models.h"

#define AUO_DRIVER_NAME		"panel-auo-notebook"
#define AUO_MAX_MODES		(AUO_EDID_MAX_MODES + AUO_MODEL_MAX_MODES)

struct drm_dp_aux;
struct drm_edid;
struct gpio_desc;
struct i2c_adapter;
struct regulator;

/**
 * enum auo_user - Who keeps VDD up
 * @AUO_USER_HOST: the display host, from prepare() to unprepare()
 * @AUO_USER_BOOT: the bootloader's picture, until a host takes it over
 * @AUO_USER_AUX: runtime PM, for the AUX channel without video
 * @AUO_USER_EDID: a read of the EDID
 * @AUO_USER_SELF_TEST: the self test
 */
enum auo_user {
	AUO_USER_HOST = BIT(0),
	AUO_USER_BOOT = BIT(1),
	AUO_USER_AUX = BIT(2),
	AUO_USER_EDID = BIT(3),
	AUO_USER_SELF_TEST = BIT(4),
};

/**
 * struct auo_wiring - What the device tree says
 * @wired: a bit for each &enum auo_signal that this board has
 * @supply: the rails, by signal
 * @gpio: the pins, by signal
 * @backlight: kept out of &drm_panel.backlight, since the core would switch it
 *	before LED_EN
 * @aux: the AUX channel, if the panel is on one
 * @ddc: the EDID's bus, or NULL
 * @edid_on_vdd: the EDID can only be read with VDD up
 * @links: the number of LVDS links that are wired
 * @bus_format: from data-mapping, or 0
 * @orientation: from rotation
 */
struct auo_wiring {
	u32 wired;
	struct regulator *supply[AUO_VLED + 1];
	struct gpio_desc *gpio[AUO_HPD + 1];
	struct backlight_device *backlight;
	struct drm_dp_aux *aux;
	struct i2c_adapter *ddc;
	bool edid_on_vdd;
	unsigned int links;
	u32 bus_format;
	enum drm_panel_orientation orientation;
};

/**
 * struct auo_vdd - The state of the logic supply
 * @users: a mask of &enum auo_user
 * @up_at: when it was last switched on; 0 if the bootloader did that
 * @released_at: when a user last let go of it
 * @fell_at: when it last fell; written by @notifier, without the lock
 * @found_up: it was up at probe for no known user, and may fall unannounced
 * @notifier: tells of a fall, which a shared rail's last user causes
 * @hold_until: the end of the hold
 * @hold_timer: expires at @hold_until
 * @hold_work: switches it off
 * @hold_worker: runs @hold_work
 */
struct auo_vdd {
	unsigned int users;
	ktime_t up_at;
	ktime_t released_at;
	atomic64_t fell_at;
	bool found_up;
	struct notifier_block notifier;
	ktime_t hold_until;
	struct hrtimer hold_timer;
	struct kthread_work hold_work;
	struct kthread_worker *hold_worker;
};

/**
 * struct auo_picture - What the connector is told
 * @source: where the preferred mode came from
 * @modes: the modes, the preferred one first
 * @num_modes: their number; 0 if the panel is refused
 * @bus_format: a MEDIA_BUS_FMT_ code
 * @bpc: bits per colour
 * @width_mm: width of the active area
 * @height_mm: height of the active area
 * @drm_edid: the EDID to publish, or NULL
 */
struct auo_picture {
	const char *source;
	struct drm_display_mode modes[AUO_MAX_MODES];
	unsigned int num_modes;
	u32 bus_format;
	u8 bpc;
	u32 width_mm;
	u32 height_mm;
	const struct drm_edid *drm_edid;
};

/**
 * struct auo_panel - One panel. Times are on the boot clock, and 0 means never.
 * @base: the DRM panel
 * @lock: held across every step, sleeps included; covers all that follows
 * @model: the device tree's model, or the one recognised under the generic compatible
 * @sequence: the limits being kept
 * @wiring: what the device tree says
 * @vdd: the state of the logic supply
 * @high: a bit for each &enum auo_signal that is on
 * @changed_at: when each signal last changed
 * @measured_us: each rule's last interval, or 0
 * @warned: a bit for each rule whose maximum has been logged as missed
 * @asleep: suspended or shut down, so no light and no hold
 * @dpcd_checked: the panel has been asked for a DPCD backlight
 * @detected: @picture is final
 * @fitted: the fitted unit, as far as known, safe to print
 * @edid: the fitted unit's EDID; all zeroes without one
 * @picture: what the connector is told
 * @debugfs: the panel's folder
 */
struct auo_panel {
	struct drm_panel base;
	struct mutex lock; /* see above */
	const struct auo_model *model;
	struct auo_sequence sequence;
	struct auo_wiring wiring;
	struct auo_vdd vdd;
	u32 high;
	ktime_t changed_at[AUO_NUM_SIGNALS];
	u32 measured_us[AUO_NUM_RULES];
	u32 warned;
	bool asleep;
	bool dpcd_checked;
	bool detected;
	char fitted[96];
	struct auo_edid edid;
	struct auo_picture picture;
	struct dentry *debugfs;
};

static inline bool auo_is_wired(const struct auo_panel *p, enum auo_signal signal)
{
	return p->wiring.wired & BIT(signal);
}

static inline bool auo_is_high(const struct auo_panel *p, enum auo_signal signal)
{
	return p->high & BIT(signal);
}

/* wiring.c */
int auo_wiring_get(struct auo_panel *p);

/* signals.c */
const char *auo_signal_property(enum auo_signal signal);
void auo_signal_note(struct auo_panel *p, enum auo_signal signal, bool on);
int auo_signal_set(struct auo_panel *p, enum auo_signal signal, bool on);
int auo_signals_inherit(struct auo_panel *p);

/* rules.c */
const char *auo_rule_name(enum auo_rule rule);
void auo_sleep_until(ktime_t since, u32 ms);
void auo_rule_measure(struct auo_panel *p, enum auo_rule rule, ktime_t since);
void auo_rule_wait(struct auo_panel *p, enum auo_rule rule, ktime_t since);

/* vdd.c */
int auo_vdd_init(struct auo_panel *p);
int auo_vdd_get(struct auo_panel *p, enum auo_user user);
void auo_vdd_put(struct auo_panel *p, unsigned int users);
void auo_vdd_end_hold(struct auo_panel *p);

/* light.c */
void auo_light_find_dpcd(struct auo_panel *p);
int auo_light_on(struct auo_panel *p);
void auo_light_off(struct auo_panel *p);
void auo_light_wait_dark(struct auo_panel *p);

/* sequence.c */
int auo_sequence_prepare(struct auo_panel *p);
int auo_sequence_enable(struct auo_panel *p);
void auo_sequence_disable(struct auo_panel *p);
void auo_sequence_unprepare(struct auo_panel *p);
int auo_sequence_self_test(struct auo_panel *p, bool on);
void auo_sequence_sleep(struct auo_panel *p);
void auo_sequence_wake(struct auo_panel *p);

/* ddc.c */
const struct drm_edid *auo_ddc_read(struct auo_panel *p, ktime_t deadline);

/* detect.c */
int auo_detect(struct auo_panel *p);

/* modes.c */
void auo_modes_choose(struct auo_panel *p, const struct auo_edid *edid);

/* debugfs.c */
void auo_debugfs_init(void);
void auo_debugfs_exit(void);
void auo_debugfs_add(struct auo_panel *p);
void auo_debugfs_remove(struct auo_panel *p);

#endif
