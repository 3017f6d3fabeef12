// SPDX-License-Identifier: GPL-2.0-only
/*
 * AUO notebook panels, LVDS and eDP.
 */

#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm_runtime.h>
#include <linux/property.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/drm_device.h>
#include <drm/drm_edid.h>
#include <drm/drm_modes.h>

#include "auo-notebook/panel.h"

static struct auo_panel *to_auo_panel(struct drm_panel *panel)
{
	return container_of(panel, struct auo_panel, base);
}

static int auo_panel_prepare(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(mutex)(&p->lock);

	return auo_sequence_prepare(p);
}

static int auo_panel_enable(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(mutex)(&p->lock);

	return auo_sequence_enable(p);
}

static int auo_panel_disable(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(mutex)(&p->lock);

	auo_sequence_disable(p);

	return 0;
}

static int auo_panel_unprepare(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(mutex)(&p->lock);

	auo_sequence_unprepare(p);

	return 0;
}

static int auo_panel_fill_connector(struct auo_panel *p, struct drm_connector *connector)
{
	struct drm_display_info *info = &connector->display_info;
	const struct auo_picture *picture = &p->picture;
	unsigned int i;

	/* This resets the display info, so it goes first. */
	if (picture->drm_edid)
		drm_edid_connector_update(connector, picture->drm_edid);

	info->width_mm = picture->width_mm;
	info->height_mm = picture->height_mm;
	info->bpc = picture->bpc;
	info->bus_flags = p->model->edp ? 0 : DRM_BUS_FLAG_DE_HIGH;
	if (p->model->variable_refresh) {
		info->monitor_range.min_vfreq = p->model->limits.refresh.min;
		info->monitor_range.max_vfreq = p->model->limits.refresh.max;
	}

	if (drm_display_info_set_bus_formats(info, &picture->bus_format, 1))
		return 0;

	/* For hosts that do not ask; on a registered device a new property would WARN. */
	if (!connector->dev->registered)
		drm_connector_set_panel_orientation(connector, p->wiring.orientation);

	for (i = 0; i < picture->num_modes; i++) {
		struct drm_display_mode *mode;

		mode = drm_mode_duplicate(connector->dev, &picture->modes[i]);
		if (!mode)
			break;

		mode->type = DRM_MODE_TYPE_DRIVER | (i ? 0 : DRM_MODE_TYPE_PREFERRED);
		mode->width_mm = picture->width_mm;
		mode->height_mm = picture->height_mm;
		drm_mode_set_name(mode);
		drm_mode_probed_add(connector, mode);
	}

	return i;
}

static int auo_panel_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(mutex)(&p->lock);

	/*
	 * Have the host stop its video before the panel sleeps or goes away. Not on
	 * an AUX bus: there the host's own unbind may remove the panel, and deadlock.
	 */
	if (!p->wiring.aux && !p->asleep)
		device_link_add(connector->dev->dev, panel->dev, 0);

	/* With modes to offer, a supply that failed is only tried again at prepare. */
	if (!p->picture.num_modes)
		auo_detect(p);

	return p->picture.num_modes ? auo_panel_fill_connector(p, connector) : 0;
}

static enum drm_panel_orientation auo_panel_get_orientation(struct drm_panel *panel)
{
	return to_auo_panel(panel)->wiring.orientation;
}

static const struct drm_panel_funcs auo_panel_funcs = {
	.prepare = auo_panel_prepare,
	.enable = auo_panel_enable,
	.disable = auo_panel_disable,
	.unprepare = auo_panel_unprepare,
	.get_modes = auo_panel_get_modes,
	.get_orientation = auo_panel_get_orientation,
};

static int auo_panel_probe(struct device *dev, struct drm_dp_aux *aux)
{
	const struct auo_model *model = device_get_match_data(dev);
	struct auo_panel *p;
	int ret;

	if (!model)
		return -ENODEV;

	p = devm_drm_panel_alloc(dev, struct auo_panel, base, &auo_panel_funcs,
				 model->edp ? DRM_MODE_CONNECTOR_eDP : DRM_MODE_CONNECTOR_LVDS);
	if (IS_ERR(p))
		return PTR_ERR(p);

	mutex_init(&p->lock);
	p->model = model;
	p->wiring.aux = aux;
	auo_model_sequence(model, &p->sequence);
	dev_set_drvdata(dev, p);

	ret = auo_wiring_get(p) ?: auo_vdd_init(p);
	if (ret)
		return ret;

	/* With no EDID to wait for, a wrong timing can be named at once. */
	if (!p->wiring.ddc)
		auo_detect(p);

	if (model->edp)
		pm_runtime_enable(dev);

	auo_debugfs_add(p);
	drm_panel_add(&p->base);

	return 0;
}

static int auo_panel_suspend(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	guard(mutex)(&p->lock);

	auo_sequence_sleep(p);

	return 0;
}

static int auo_panel_resume(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	guard(mutex)(&p->lock);

	auo_sequence_wake(p);
	if (p->model->edp && !pm_runtime_status_suspended(dev))
		auo_vdd_get(p, AUO_USER_AUX);

	return 0;
}

static void auo_panel_remove(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	drm_panel_remove(&p->base);
	auo_debugfs_remove(p);
	if (p->model->edp)
		pm_runtime_disable(dev);

	guard(mutex)(&p->lock);

	/* This also ends any hold, and starts none. */
	auo_sequence_sleep(p);
	auo_sequence_unprepare(p);

	/* A host that outlives us gets no modes, and cannot reach the suppliers. */
	p->detected = true;
	p->picture.num_modes = 0;
	drm_edid_free(p->picture.drm_edid);
}

/* Runtime PM powers the AUX channel without video. */
static int auo_panel_runtime_resume(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	guard(mutex)(&p->lock);

	/* A failure is logged; returned, it would disable runtime PM for good. */
	if (!p->asleep)
		auo_vdd_get(p, AUO_USER_AUX);

	return 0;
}

static int auo_panel_runtime_suspend(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	guard(mutex)(&p->lock);

	auo_vdd_put(p, AUO_USER_AUX);

	return 0;
}

static const struct dev_pm_ops auo_panel_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(auo_panel_suspend, auo_panel_resume)
	RUNTIME_PM_OPS(auo_panel_runtime_suspend, auo_panel_runtime_resume, NULL)
};

static int auo_platform_probe(struct platform_device *pdev)
{
	return auo_panel_probe(&pdev->dev, NULL);
}

static void auo_platform_remove(struct platform_device *pdev)
{
	auo_panel_remove(&pdev->dev);
}

static void auo_platform_shutdown(struct platform_device *pdev)
{
	auo_panel_suspend(&pdev->dev);
}

static struct platform_driver auo_platform_driver = {
	.driver = {
		.name = AUO_DRIVER_NAME,
		.of_match_table = auo_of_match,
		.pm = pm_ptr(&auo_panel_pm_ops),
	},
	.probe = auo_platform_probe,
	.remove = auo_platform_remove,
	.shutdown = auo_platform_shutdown,
};

static int auo_aux_probe(struct dp_aux_ep_device *aux_ep)
{
	return auo_panel_probe(&aux_ep->dev, aux_ep->aux);
}

static void auo_aux_remove(struct dp_aux_ep_device *aux_ep)
{
	auo_panel_remove(&aux_ep->dev);
}

static void auo_aux_shutdown(struct dp_aux_ep_device *aux_ep)
{
	auo_panel_suspend(&aux_ep->dev);
}

static struct dp_aux_ep_driver auo_aux_driver = {
	.driver = {
		.name = AUO_DRIVER_NAME,
		.of_match_table = auo_of_match,
		.pm = pm_ptr(&auo_panel_pm_ops),
	},
	.probe = auo_aux_probe,
	.remove = auo_aux_remove,
	.shutdown = auo_aux_shutdown,
};

static int __init auo_panel_init(void)
{
	int ret;

	auo_debugfs_init();

	ret = platform_driver_register(&auo_platform_driver);
	if (ret)
		goto err_debugfs;

	ret = dp_aux_dp_driver_register(&auo_aux_driver);
	if (ret)
		goto err_platform;

	return 0;

err_platform:
	platform_driver_unregister(&auo_platform_driver);
err_debugfs:
	auo_debugfs_exit();

	return ret;
}
module_init(auo_panel_init);

static void __exit auo_panel_exit(void)
{
	dp_aux_dp_driver_unregister(&auo_aux_driver);
	platform_driver_unregister(&auo_platform_driver);
	auo_debugfs_exit();
}
module_exit(auo_panel_exit);

MODULE_DESCRIPTION("DRM driver for AUO notebook panels");
MODULE_LICENSE("GPL");
