/* A stream of one batch, written with no Arrow library. A real program gets its streams from one.
 *
 *     island  mass
 *     Dream   3.4
 *     Biscoe  5.2
 *     Dream   null
 */
#include <stddef.h>

#include "featherwork.h"

/* The data is static, so a release only marks its struct. */
static void release_schema(struct ArrowSchema *schema) { schema->release = NULL; }
static void release_array(struct ArrowArray *array) { array->release = NULL; }
static void release_stream(struct ArrowArrayStream *stream) { stream->release = NULL; }

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *out) {
  static struct ArrowSchema
      island = {.format = "u", .name = "island", .release = release_schema},
      mass = {.format = "g", .name = "mass", .flags = ARROW_FLAG_NULLABLE, .release = release_schema},
      *columns[] = {&island, &mass};
  (void)stream;
  *out = (struct ArrowSchema){
      .format = "+s", .n_children = 2, .children = columns, .release = release_schema};
  return 0;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *out) {
  static const int32_t offsets[] = {0, 5, 11, 16};
  static const double masses[] = {3.4, 5.2, 0};
  static const uint8_t has_mass = 0x3;
  static const void *text[] = {NULL, offsets, "DreamBiscoeDream"}, *numbers[] = {&has_mass, masses},
                    *no_nulls[] = {NULL};
  static struct ArrowArray
      island = {.length = 3, .n_buffers = 3, .buffers = text, .release = release_array},
      mass = {.length = 3, .null_count = 1, .n_buffers = 2, .buffers = numbers, .release = release_array},
      *columns[] = {&island, &mass};
  *out = (struct ArrowArray){
      .length = 3, .n_buffers = 1, .buffers = no_nulls, .n_children = 2, .children = columns};
  /* A batch with no release marks the end. */
  if (stream->private_data == NULL) out->release = release_array;
  stream->private_data = columns;
  return 0;
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
  (void)stream;
  return NULL;
}

static struct ArrowArrayStream penguins(void) {
  return (struct ArrowArrayStream){get_schema, get_next, get_last_error, release_stream, NULL};
}
