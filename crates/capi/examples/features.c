/* Fits a pipeline, saves and loads the model, and prints the features of three penguins.
 *
 *     features MODEL_FILE
 */
#include <stdio.h>
#include <stdlib.h>

#include "featherwork.h"
#include "penguins.h"

static const char SPEC[] =
    "{\"stages\": ["
    "{\"type\": \"StringIndexer\", \"inputCol\": \"island\", \"outputCol\": \"index\"},"
    "{\"type\": \"Imputer\", \"inputCol\": \"mass\", \"outputCol\": \"filled\"},"
    "{\"type\": \"VectorAssembler\", \"inputCols\": [\"index\", \"filled\"],"
    " \"outputCol\": \"features\"}]}";

static void check(int code) {
  if (code != 0) {
    fprintf(stderr, "error %d: %s\n", code, featherwork_last_error());
    exit(1);
  }
}

/* The last column is a fixed-size list of two doubles, so its child is a row-major matrix. */
static void print_features(const struct ArrowArray *batch) {
  const struct ArrowArray *vectors = batch->children[batch->n_children - 1];
  const struct ArrowArray *slots = vectors->children[0];
  const double *matrix = (const double *)slots->buffers[1] + slots->offset + 2 * vectors->offset;
  for (int64_t row = 0; row < batch->length; row++) {
    printf("%g %g\n", matrix[2 * row], matrix[2 * row + 1]);
  }
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;

  FeatherworkModel *model;
  struct ArrowArrayStream data = penguins(), output;
  check(featherwork_fit(SPEC, &data, &model));
  check(featherwork_model_save(model, argv[1]));
  featherwork_model_free(model);

  data = penguins();
  check(featherwork_model_load(argv[1], &model));
  check(featherwork_model_transform(model, &data, &output));
  featherwork_model_free(model);

  for (;;) {
    struct ArrowArray batch;
    check(output.get_next(&output, &batch));
    if (batch.release == NULL) break;
    print_features(&batch);
    batch.release(&batch);
  }
  output.release(&output);
  return 0;
}
