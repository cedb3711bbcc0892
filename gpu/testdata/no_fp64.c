// A Vulkan driver that is lavapipe, but denies that it has fp64. Zink then lowers
// fp64 with the code that Mesa uses for GPUs that lack parts of it.

#include <dlfcn.h>
#include <string.h>
#include <vulkan/vk_icd.h>

static void *lavapipe(const char *name) { return dlsym(dlopen("libvulkan_lvp.so", RTLD_NOW), name); }

static PFN_vkGetPhysicalDeviceFeatures real_features;
static PFN_vkGetPhysicalDeviceFeatures2 real_features2;

static void features(VkPhysicalDevice device, VkPhysicalDeviceFeatures *out) {
    real_features(device, out);
    out->shaderFloat64 = VK_FALSE;
}

static void features2(VkPhysicalDevice device, VkPhysicalDeviceFeatures2 *out) {
    real_features2(device, out);
    out->features.shaderFloat64 = VK_FALSE;
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    PFN_vkNegotiateLoaderICDInterfaceVersion negotiate = lavapipe(__func__);
    if (*version > 3) *version = 3; // from 4 on, the loader would ask for the features another way
    return negotiate(version);
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkVoidFunction real = ((PFN_vkGetInstanceProcAddr)lavapipe(__func__))(instance, name);
    if (real && !strcmp(name, "vkGetPhysicalDeviceFeatures")) {
        real_features = (PFN_vkGetPhysicalDeviceFeatures)real;
        return (PFN_vkVoidFunction)features;
    }
    if (real && strstr(name, "vkGetPhysicalDeviceFeatures2")) {
        real_features2 = (PFN_vkGetPhysicalDeviceFeatures2)real;
        return (PFN_vkVoidFunction)features2;
    }
    return real;
}
