/* A TFT or a monitor behind DRM/KMS. display/driver.h declares drm_driver_create(). */
#pragma once

#include "display/driver.h"
