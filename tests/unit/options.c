#include "support/testing.h"

#include <divcurl/options.h>

TEST(every_default_is_a_valid_value) {
    dc_options *options = NULL;
    assert_ok(dc_options_create(&options));
    int count = 0;
    const dc_setting *settings = dc_settings(&count);
    for (int i = 0; i < count; i++)
        assert_ok(dc_options_set(options, settings[i].name, settings[i].fallback));
    dc_options_destroy(options);
}

TEST(values_replace_defaults_and_each_other) {
    dc_options *options = NULL;
    assert_ok(dc_options_create(&options));
    assert_int_equal(dc_options_integer(options, "max_iterations"), 200);
    assert_false(dc_options_has(options, "max_iterations"));
    assert_ok(dc_options_set(options, "max-iterations", "7"));
    assert_ok(dc_options_set(options, "max_iterations", "9"));
    assert_ok(dc_options_set(options, "diagonal", "random:15"));
    assert_int_equal(dc_options_integer(options, "max_iterations"), 9);
    const char *key = NULL, *value = NULL;
    assert_true(dc_options_entry(options, 0, &key, &value));
    assert_string_equal(value, "random:15");
    assert_false(dc_options_entry(options, 2, &key, &value));
    dc_options_destroy(options);
}

TEST(bad_keys_and_values_are_named) {
    dc_options *options = NULL;
    assert_ok(dc_options_create(&options));
    assert_fails(dc_options_set(options, "diagonl", "baseline"), "nearest is 'diagonal'");
    assert_fails(dc_options_set(options, "space", "grad"), "curl|div");
    assert_fails(dc_options_set(options, "degree", "2.5"), "whole number");
    const char *contrasts[] = {"0", "-1", "nan", "inf", "", "1x"};
    for (int i = 0; i < 6; i++)
        assert_fails(dc_options_set(options, "contrast", contrasts[i]), "contrast must be");
    const char *diagonals[] = {"random", "random:", "random:0", "random:K", "random:-3"};
    for (int i = 0; i < 5; i++)
        assert_fails(dc_options_set(options, "diagonal", diagonals[i]), "diagonal must be");
    dc_options_destroy(options);
}

RUN_TESTS(cmocka_unit_test(every_default_is_a_valid_value),
          cmocka_unit_test(values_replace_defaults_and_each_other),
          cmocka_unit_test(bad_keys_and_values_are_named))
