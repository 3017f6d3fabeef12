// SPDX-License-Identifier: GPL-2.0-only
/*
 * The status file and the self test switch. They have a folder of their own,
 * not the connector's, since they matter most when no host has bound.
 */

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/of.h>
#include <linux/seq_file.h>

#include "panel.h"

static struct dentry *auo_debugfs_root;

static void show_picture(struct seq_file *s, struct auo_panel *p)
{
	const struct auo_picture *picture = &p->picture;
	const char *label;
	unsigned int i;

	if (!of_property_read_string(p->base.dev->of_node, "label", &label))
		seq_printf(s, "label: %s\n", label);

	seq_printf(s, "model: %s\n", p->model->name);
	seq_printf(s, *p->edid.vendor ? "fitted: %s\n" : "fitted: unknown (%s)\n", p->fitted);

	if (!picture->num_modes) {
		seq_puts(s, "mode source: none, see the kernel log\n");
		return;
	}

	seq_printf(s, "size: %ux%u mm\nformat: 0x%x, %u bpc, %u link(s)\nmode source: %s\n",
		   picture->width_mm, picture->height_mm, picture->bus_format, picture->bpc,
		   p->wiring.links, picture->source);

	for (i = 0; i < picture->num_modes; i++) {
		const struct drm_display_mode *m = &picture->modes[i];

		seq_printf(s, "mode: %d kHz, h %u %u %u %u, v %u %u %u %u, %d Hz\n", m->clock,
			   m->hdisplay, m->hsync_start, m->hsync_end, m->htotal,
			   m->vdisplay, m->vsync_start, m->vsync_end, m->vtotal,
			   drm_mode_vrefresh(m));
	}
}

static void show_signals(struct seq_file *s, struct auo_panel *p)
{
	enum auo_signal signal;

	seq_puts(s, "\nAs last switched or told; the driver measures no voltage and sees no video.\n");

	for (signal = 0; signal < AUO_NUM_SIGNALS; signal++)
		if (auo_is_wired(p, signal))
			seq_printf(s, "%s: %s\n",
				   signal == AUO_HPD ? "hpd" : auo_signal_property(signal),
				   auo_is_high(p, signal) ? "on" : "off");
}

static void show_rules(struct seq_file *s, struct auo_panel *p)
{
	enum auo_rule rule;

	seq_puts(s, "\nrule                     min ms  max ms  measured ms\n");

	for (rule = 0; rule < AUO_NUM_RULES; rule++) {
		const struct auo_interval *ms = &p->sequence.ms[rule];
		u32 us = p->measured_us[rule];

		if (!us || !(ms->min | ms->max))
			continue;

		seq_printf(s, "%-23s %7u ", auo_rule_name(rule), ms->min);
		seq_printf(s, ms->max ? "%7u" : "      -", ms->max);
		seq_printf(s, " %8u.%03u%s\n", us / 1000, us % 1000,
			   ms->max && us > ms->max * USEC_PER_MSEC ? "  too slow" : "");
	}
}

static int status_show(struct seq_file *s, void *data)
{
	struct auo_panel *p = s->private;

	guard(mutex)(&p->lock);

	/* With no host bound, nothing else asks which unit is fitted. */
	if (!*p->fitted)
		auo_detect(p);

	show_picture(s, p);
	show_signals(s, p);
	show_rules(s, p);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(status);

static int self_test_get(void *data, u64 *on)
{
	struct auo_panel *p = data;

	guard(mutex)(&p->lock);

	*on = !!(p->vdd.users & AUO_USER_SELF_TEST);

	return 0;
}

static int self_test_set(void *data, u64 on)
{
	struct auo_panel *p = data;

	guard(mutex)(&p->lock);

	return auo_sequence_self_test(p, on);
}
DEFINE_DEBUGFS_ATTRIBUTE(self_test_fops, self_test_get, self_test_set, "%llu\n");

void auo_debugfs_add(struct auo_panel *p)
{
	p->debugfs = debugfs_create_dir(dev_name(p->base.dev), auo_debugfs_root);
	debugfs_create_file("status", 0400, p->debugfs, p, &status_fops);
	if (auo_is_wired(p, AUO_SELF_TEST))
		debugfs_create_file_unsafe("self_test", 0600, p->debugfs, p, &self_test_fops);
}

void auo_debugfs_remove(struct auo_panel *p)
{
	debugfs_remove(p->debugfs);
}

void __init auo_debugfs_init(void)
{
	auo_debugfs_root = debugfs_create_dir(AUO_DRIVER_NAME, NULL);
}

void auo_debugfs_exit(void)
{
	debugfs_remove(auo_debugfs_root);
}
