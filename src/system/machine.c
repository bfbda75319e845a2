#include "system/machine.h"

#include "base/threads/placement.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const double KIB = 1024;

typedef struct {
    char text[4096];
} SmallFile;

/* Empty if it cannot be read. */
static SmallFile read_small_file(const char *directory, const char *name) {
    SmallFile file = {""};
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", directory, name) >= PATH_MAX)
        return file;
    const int descriptor = open(path, O_RDONLY);
    if (descriptor < 0)
        return file;
    if (read(descriptor, file.text, sizeof file.text - 1) < 0)
        file.text[0] = '\0';
    close(descriptor);
    return file;
}

/* The positive number after the first `key` in the file. Anything else, such as "max" or -1, means
 * no limit. */
static double number_after(const SmallFile *file, const char *key) {
    const char *at = strstr(file->text, key);
    const double number = at ? strtod(at + strlen(key), NULL) : 0;
    return number > 0 ? number : INFINITY;
}

static double read_number(const char *directory, const char *name) {
    const SmallFile file = read_small_file(directory, name);
    return number_after(&file, "");
}

static double cores_from_quota(double quota, double period) {
    return isfinite(period) ? quota / period : INFINITY;
}

static double cores_of_v1_group(const char *group) {
    const double quota = read_number(group, "cpu.cfs_quota_us");
    return isinf(quota) ? quota : cores_from_quota(quota, read_number(group, "cpu.cfs_period_us"));
}

static double cores_of_v2_group(const char *group) {
    const SmallFile file = read_small_file(group, "cpu.max");
    return cores_from_quota(number_after(&file, ""), number_after(&file, " "));
}

static double memory_of_v1_group(const char *group) {
    return read_number(group, "memory.limit_in_bytes");
}

/* Past memory.high a process is not killed, but throttled almost to a halt. */
static double memory_of_v2_group(const char *group) {
    return fmin(read_number(group, "memory.max"), read_number(group, "memory.high"));
}

typedef double (*GroupLimit)(const char *group);

/* The least limit from the group up to the mount point. In a container only the mount point may
 * exist, and it is then the container's own group. */
static double limit_with_ancestors(const char *root, const char *controller, const char *group,
                                   GroupLimit limit_of) {
    char path[PATH_MAX];
    const int length =
        snprintf(path, sizeof path, "%s/sys/fs/cgroup/%s%s", root, controller, group);
    if (length >= PATH_MAX)
        return INFINITY;
    char *below_mount = path + length - strlen(group);
    double limit = strcmp(group, "/") == 0 ? INFINITY : limit_of(path);
    for (char *slash = strrchr(below_mount, '/'); slash; slash = strrchr(below_mount, '/')) {
        *slash = '\0';
        limit = fmin(limit, limit_of(path));
    }
    return limit;
}

static bool list_holds(char *list, const char *word) {
    for (const char *item = strsep(&list, ","); item; item = strsep(&list, ","))
        if (strcmp(item, word) == 0)
            return true;
    return false;
}

/* Each line of /proc/self/cgroup is NUMBER:CONTROLLERS:GROUP; version 2 names no controllers. */
static double cgroup_limit(const char *root, const char *controller, GroupLimit of_v1_group,
                           GroupLimit of_v2_group) {
    SmallFile file = read_small_file(root, "proc/self/cgroup");
    double limit = INFINITY;
    for (char *rest = file.text; rest;) {
        char *group = strsep(&rest, "\n");
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (group && !*controllers)
            limit = fmin(limit, limit_with_ancestors(root, "", group, of_v2_group));
        else if (group && list_holds(controllers, controller))
            limit = fmin(limit, limit_with_ancestors(root, controller, group, of_v1_group));
    }
    return limit;
}

int machine_threads(const char *root) {
    double threads = placement_core_count();
    threads = fmin(threads, cgroup_limit(root, "cpu", cores_of_v1_group, cores_of_v2_group));
    const char *variable = getenv("OMP_NUM_THREADS");
    const long asked = variable ? strtol(variable, NULL, 10) : 0;
    if (asked > 0)
        threads = fmin(threads, (double)asked);
    return (int)fmax(1, round(threads));
}

double machine_memory(const char *root) {
    const SmallFile info = read_small_file(root, "proc/meminfo");
    return fmin(KIB * number_after(&info, "MemAvailable:"),
                cgroup_limit(root, "memory", memory_of_v1_group, memory_of_v2_group));
}

static double room_under(const char *root, int resource, const char *key_of_use) {
    struct rlimit limit;
    if (getrlimit((unsigned)resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    const SmallFile status = read_small_file(root, "proc/self/status");
    const double used = KIB * number_after(&status, key_of_use);
    return fmax(0, (double)limit.rlim_cur - (isfinite(used) ? used : 0));
}

double machine_address_space(const char *root) {
    return fmin(room_under(root, RLIMIT_AS, "VmSize:"), room_under(root, RLIMIT_DATA, "VmData:"));
}
