/* Each way in which a call can fail gives a code and a message, and leaks nothing. */
#include <assert.h>
#include <errno.h>
#include <string.h>

#include "penguins.h"

static const char SPEC[] =
    "{\"stages\": [{\"type\": \"StringIndexer\", \"inputCol\": \"island\", \"outputCol\": \"i\"}]}";

static int taken, released;

static void count_release(struct ArrowArrayStream *stream) {
  released++;
  stream->release = NULL;
}

static struct ArrowArrayStream *counted(void) {
  static struct ArrowArrayStream stream;
  assert(stream.release == NULL);
  taken++;
  stream = penguins();
  stream.release = count_release;
  return &stream;
}

static int fail_second_batch(struct ArrowArrayStream *stream, struct ArrowArray *out) {
  return stream->private_data == NULL ? get_next(stream, out) : EPIPE;
}

static const char *explain(struct ArrowArrayStream *stream) {
  (void)stream;
  return "the disk is gone";
}

static struct ArrowArrayStream *failing_half_way(void) {
  struct ArrowArrayStream *stream = counted();
  stream->get_next = fail_second_batch;
  stream->get_last_error = explain;
  return stream;
}

static int lack_mass(struct ArrowArrayStream *stream, struct ArrowSchema *out) {
  get_schema(stream, out);
  out->n_children = 1;
  return 0;
}

static int give_no_table(struct ArrowArrayStream *stream, struct ArrowSchema *out) {
  (void)stream;
  *out = (struct ArrowSchema){.format = "g", .release = release_schema};
  return 0;
}

static struct ArrowArrayStream *with_schema(int (*get)(struct ArrowArrayStream *,
                                                       struct ArrowSchema *)) {
  struct ArrowArrayStream *stream = counted();
  stream->get_schema = get;
  return stream;
}

#define FAILS(call, code, words) \
  assert((call) == (code) && strstr(featherwork_last_error(), words) && released == taken)

int main(void) {
  FeatherworkModel *model, *none;
  struct ArrowArrayStream output, spent = {0};
  struct ArrowArray batch;
  assert(featherwork_last_error() == NULL);
  assert(featherwork_fit(SPEC, counted(), &model) == 0);

  FAILS(featherwork_fit(NULL, counted(), &none), EINVAL, "`spec_json` is NULL");
  assert(none == NULL);
  FAILS(featherwork_fit(SPEC, NULL, &none), EINVAL, "`data` is NULL");
  FAILS(featherwork_fit(SPEC, counted(), NULL), EINVAL, "`model` is NULL");
  FAILS(featherwork_fit("\xff", counted(), &none), EINVAL, "utf-8");
  FAILS(featherwork_fit(SPEC, &spent, &none), EINVAL, "released");
  FAILS(featherwork_fit(SPEC, failing_half_way(), &none), EPIPE, "the disk is gone");
  FAILS(featherwork_fit(SPEC, with_schema(lack_mass), &none), EINVAL, "2 children, not 1");
  FAILS(featherwork_fit(SPEC, with_schema(give_no_table), &none), EINVAL, "not a struct");

  FAILS(featherwork_model_load(NULL, &none), EINVAL, "`path` is NULL");
  FAILS(featherwork_model_load("absent.fw", NULL), EINVAL, "`model` is NULL");
  FAILS(featherwork_model_load("absent.fw", &none), ENOENT, "absent.fw");
  FAILS(featherwork_model_save(NULL, "model.fw"), EINVAL, "`model` is NULL");
  FAILS(featherwork_model_save(model, NULL), EINVAL, "`path` is NULL");

  FAILS(featherwork_model_transform(NULL, counted(), &output), EINVAL, "`model` is NULL");
  assert(output.release == NULL);
  FAILS(featherwork_model_transform(model, NULL, &output), EINVAL, "`input` is NULL");
  FAILS(featherwork_model_transform(model, counted(), NULL), EINVAL, "`output` is NULL");

  assert(featherwork_model_transform(model, failing_half_way(), &output) == 0);
  assert(output.get_next(&output, &batch) == 0 && batch.length == 3);
  FAILS(output.get_next(&output, &(struct ArrowArray){0}), EPIPE, "the disk is gone");
  FAILS(output.get_next(&output, &(struct ArrowArray){0}), EPIPE, "the disk is gone");
  assert(strstr(output.get_last_error(&output), "the disk is gone"));
  output.release(&output);
  assert(output.release == NULL);
  batch.release(&batch);

  featherwork_model_free(model);
  featherwork_model_free(NULL);
  return 0;
}
