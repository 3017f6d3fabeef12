/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Differences between kernels that concern the rig alone. The driver's
 * compat.h has been included already.
 */
#ifndef RIG_KERNELS_H
#define RIG_KERNELS_H

#include <linux/pwm.h>

#include <drm/drm_atomic.h>
#include <drm/drm_modeset_helper_vtables.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 4, 0)
#include <linux/hex.h>
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define RIG_GPIO_SET_IS_VOID
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 14, 0)
#define RIG_DRM_DATE .date = "0",
#else
#define RIG_DRM_DATE
#endif

#ifndef HAVE_drm_atomic_commit_alloc /* drm/drm_atomic.h */
#define rig_commit drm_atomic_state
#else
#define rig_commit drm_atomic_commit
#endif

#ifndef HAVE_drm_panel_put /* drm/drm_panel.h */
#define RIG_PUT_FOUND_PANEL(panel) ((void)(panel))
#else
#define RIG_PUT_FOUND_PANEL(panel) drm_panel_put(panel)
#endif

#ifndef HAVE_devm_pwmchip_alloc /* linux/pwm.h */
#define pwmchip_parent(chip) ((chip)->dev)

static inline struct pwm_chip *devm_pwmchip_alloc(struct device *dev, unsigned int npwm,
						  size_t size)
{
	struct pwm_chip *chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);

	if (!chip)
		return ERR_PTR(-ENOMEM);

	chip->dev = dev;
	chip->npwm = npwm;

	return chip;
}
#endif

#endif
