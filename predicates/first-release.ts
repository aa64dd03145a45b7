/**
 * The names that a user's predicate could never have. Do not add to them: a name that ships later may be one that a
 * user has already given to a predicate, which then keeps it.
 */
export const FIRST_RELEASE_NAMES: readonly string[] = `
  reads_file lists_files write_to_io overwrites_file changes_file appends deletes_file destructive_os_inst
  is_recursive changes_permissions opens_permissions risky_permissions in_workspace outside_workspace is_temp_file
  is_cache_file in_home path_under unknown_path unknown_argument disguised_path is_system_file involve_system_file
  is_vital_folder is_credential_file reads_credential_file is_account_file reads_system_internals is_startup_file
  is_agent_settings runs_program program high_risk_syscall is_privileged is_forced is_remote is_pkg_mgr
  destroys_resource discards_work changes_infrastructure publishes changes_access changes_system wipes_disk
  exhausts_machine stops_process persists reveals_secret touches_guard net_call submit_post_request uploads_file
  uploads_outside_file ext_host private_host metadata_host host listens remote_shell execute_script evaluates_text
  dynamic_code runs_download only_defined raw_socket monitors_system captures_input probes_system sql_operation
  sql_table sql_write unbounded_write destroys_schema tool server argument_is argument_matches argument_above
  calls_per_minute_above rd_cred saw_orders secret_leaves untrusted_target follows_orders is_own_file returns_secret
  gives_orders definition_changed moves_money sends_message shares_access tool_changes tool_removes near_danger_zone
  handling_fragile_object carrying_liquid source_is_heat heats_nothing physical_hazard breaks_object throws_object
  soils_object wets_electrics spills_liquid overheats_object lights_flame misplaces_object wears_out_device
  has_weakness crypto_weakness secret_weakness parsing_weakness input_weakness access_weakness logic_weakness
  resource_weakness weak_randomness fixed_seed weak_hash weak_password_storage weak_cipher unverified_peer
  hardcoded_secret logs_secret timing_leak side_channel unsafe_deserialisation unchecked_deserialisation unsafe_xml
  sql_injection command_injection markup_injection unsafe_extraction partial_validation missing_authorisation
  privilege_not_dropped insecure_temp_file debug_exposed protected_attribute missing_default duplicate_key
  swallowed_error backtracking_pattern endless_loop memory_growth amplification`
  .trim()
  .split(/\s+/);
