// SPDX-License-Identifier: GPL-2.0-only
/*
 * walk SEED COUNT: a random walk over all that can be done to a panel, while a
 * second thread probes the connector and changes the brightness.
 */

#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "client.h"

static struct client client = { .unmarked = true };
static atomic_bool finished;
static unsigned int side_seed, side_steps;

/* From a microsecond to a second, so that every window of the sequence is hit */
static void pause_a_while(unsigned int *seed)
{
	static const int longest_us[] = { 100, 5000, 30000, 300000, 1000000 };

	usleep(rand_r(seed) % longest_us[rand_r(seed) % 5]);
}

static void *side_thread(void *unused)
{
	struct connector connector;
	char level[8];

	for (; !finished; side_steps++) {
		if (rand_r(&side_seed) % 2) {
			client_probe(&client, &connector);
		} else {
			snprintf(level, sizeof(level), "%d", 1 + rand_r(&side_seed) % 4);
			if (write_file(environment("BRIGHTNESS"), level) < 0)
				err(1, "brightness");
		}
		pause_a_while(&side_seed);
	}

	return NULL;
}

/* A call that a confused host might make without harming its own video */
static void call_out_of_turn(bool on, unsigned int choice)
{
	static const char * const when_on[] = { "prepare", "enable" };
	static const char * const when_off[] = { "enable", "disable", "unprepare" };

	if (write_file(environment("CALL"), on ? when_on[choice % 2] : when_off[choice % 3]) < 0)
		err(1, "call");
}

static bool step(unsigned int *seed, bool on)
{
	unsigned int kind = rand_r(seed) % 16, choice = rand_r(seed);

	switch (kind) {
	case 0 ... 3:
		client_on(&client, choice);
		return true;
	case 4 ... 7:
		client_off(&client);
		return false;
	case 8 ... 9:
		call_out_of_turn(on, choice);
		break;
	case 10:
		if (write_file(environment("SELF_TEST"), choice % 2 ? "1" : "0") < 0 &&
		    errno != (on ? EBUSY : 0))
			err(1, "self test");
		break;
	default:
		pause_a_while(seed);
	}

	return on;
}

int main(int argc, char **argv)
{
	unsigned int seed, count, steps;
	pthread_t side;
	bool on = false;

	if (argc != 3)
		errx(1, "usage: walk SEED COUNT");

	seed = atoi(argv[1]);
	count = atoi(argv[2]);
	side_seed = ~seed;

	client_open(&client);
	if (pthread_create(&side, NULL, side_thread, NULL))
		errx(1, "no second thread");

	for (steps = 0; steps < count; steps++)
		on = step(&seed, on);

	finished = true;
	pthread_join(side, NULL);
	client_off(&client);
	write_file(environment("SELF_TEST"), "0");
	printf("steps: %u\nside steps: %u\n", steps, side_steps);

	return 0;
}
