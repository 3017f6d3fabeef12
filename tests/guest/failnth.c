// SPDX-License-Identifier: GPL-2.0-only
/*
 * failnth N FILE [TEXT]: write TEXT to FILE, or read FILE, with the kernel's Nth
 * allocation failing. Exits 0 if there were that many allocations, and else 2.
 */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	int control = open("/proc/thread-self/fail-nth", O_RDWR);
	char left[16] = {}, contents[4096];
	int fd, ret;

	if (argc < 3)
		errx(1, "usage: failnth N FILE [TEXT]");

	fd = open(argv[2], argc > 3 ? O_WRONLY : O_RDONLY);
	if (control < 0 || fd < 0 || write(control, argv[1], strlen(argv[1])) < 0)
		err(1, "cannot start");

	ret = argc > 3 ? write(fd, argv[3], strlen(argv[3])) : read(fd, contents, sizeof(contents));

	if (pread(control, left, sizeof(left) - 1, 0) < 0 || write(control, "0", 1) < 0)
		err(1, "cannot stop");

	printf("attempt: %s\n", ret < 0 ? "failed" : "survived");

	return left[0] == '0' ? 0 : 2;
}
