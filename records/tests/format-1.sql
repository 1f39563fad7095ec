-- Made-up records as format 1 stores them. Every later version must open these: never edit this file.
PRAGMA application_id = 1111703884;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE bombs (
        bomb_id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL,
        simulated INTEGER NOT NULL,
        counted_firings INTEGER NOT NULL DEFAULT 0,
        details TEXT NOT NULL);
INSERT INTO "bombs" VALUES(1,'Model bomb',1,4,'{"name":"Model bomb","certified_on":"2026-01-05","serial":"S-1","volume_ml":350.0,"max_energy_j":33000.0,"max_oxygen_mpa":3.3,"service_days":365,"first_service_firings":1000,"service_firings":500,"earlier_firings":40,"retired":false}');
CREATE TABLE calibrations (
        calibration_id INTEGER PRIMARY KEY AUTOINCREMENT,
        bomb_id INTEGER NOT NULL REFERENCES bombs,
        mode TEXT NOT NULL,
        adopted_at TEXT NOT NULL,
        operator TEXT NOT NULL,
        last_run_id INTEGER NOT NULL,
        members TEXT NOT NULL,
        series TEXT NOT NULL);
INSERT INTO "calibrations" VALUES(1,1,'isoperibol','2026-03-02T10:00:00+01:00','',0,'[]','{"version":1,"standard":"iso1928","heat_capacity_j_per_k":10000.0,"standard_uncertainty_j_per_k":4.0,"common_uncertainty_j_per_k":0.0,"working_range_k":[],"points":[],"runs":[],"requirements":[],"working":[],"warnings":[]}');
INSERT INTO "calibrations" VALUES(2,1,'isoperibol','2026-03-02T10:00:00+01:00','operator',2,'[{"run_id":1,"revision":4,"periods":{"method":null,"fore_start_s":60.0,"fired_at_s":360.0,"main_end_s":840.0,"after_end_s":null},"follows_standard":true,"imported":false},{"run_id":2,"revision":4,"periods":{"method":null,"fore_start_s":60.0,"fired_at_s":360.0,"main_end_s":840.0,"after_end_s":null},"follows_standard":true,"imported":false}]','{"version":1,"standard":"iso1928","heat_capacity_j_per_k":10000.048811598423,"standard_uncertainty_j_per_k":4.761850460164371,"common_uncertainty_j_per_k":1.5713904350533108,"rsd_percent":0.06357004742812895,"mean_rise_k":2.645339320549442,"working_range_k":[2.511942830809418,2.7788547075223655],"expires_on":"2026-08-30","accepted":false,"previous_j_per_k":10000.0,"points":[{"label":"#1","heat_capacity_j_per_k":10004.54391470131,"rise_k":2.6441503482204403,"day":"2026-03-02","left_out":""},{"label":"#2","heat_capacity_j_per_k":9995.553708495534,"rise_k":2.6465282928784433,"day":"2026-03-02","left_out":""}],"runs":[{"label":"#1","sample":{"name":"benzoic acid","kind":"calibration","mass_g":1.0,"material":"other","certified_j_per_g":26454.0,"certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"rise":2.6441503482204403,"conditions":{"mode":"isoperibol","bomb":"Model bomb","day":"2026-03-02","method":"regnault-pfaundler","initial_c":22.529800346320346,"final_c":25.17524632034632,"rise_standard_uncertainty_k":0.00023726067140053737,"supply_v":12.1,"pulse_s":0.4,"bomb_in_service":true},"excluded":""},{"label":"#2","sample":{"name":"benzoic acid","kind":"calibration","mass_g":1.0,"material":"other","certified_j_per_g":26454.0,"certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"rise":2.6465282928784433,"conditions":{"mode":"isoperibol","bomb":"Model bomb","day":"2026-03-02","method":"regnault-pfaundler","initial_c":22.529810259740266,"final_c":25.177399090909088,"rise_standard_uncertainty_k":0.0002441839951820014,"supply_v":12.1,"pulse_s":0.4,"bomb_in_service":true},"excluded":""}],"requirements":[{"clause":"9.5, 9.7","text":"At least 5 runs","status":"not met","found":"2"},{"clause":"9.5, 9.7","text":"Standard deviation at most 0.2 %","status":"met","found":"0.0636 %"},{"clause":"9.3","text":"No significant trend over \u00b125 % of the rise","status":"not checked","found":""},{"clause":"9.7.1","text":"Runs left out only for incomplete combustion","status":"met","found":""},{"clause":"9.8","text":"Within 0.25 % of the previous value","status":"met","found":"0.000488 %"}],"working":[{"label":"Mean heat capacity","formula":"(10004.54 + 9995.554) / 2","value":10000.048811598423,"unit":"J/K","clause":"9.5, 9.7"},{"label":"Standard deviation","formula":"\u221a(40.4119 / 1)","value":6.357035772369163,"unit":"J/K","clause":"9.5, 9.7"},{"label":"Relative standard deviation","formula":"100 \u00d7 6.357036 / 10000.05","value":0.06357004742812895,"unit":"%","clause":"9.5, 9.7"}],"warnings":[]}');
CREATE TABLE changes (
        change_id INTEGER PRIMARY KEY,
        subject TEXT NOT NULL,
        subject_id INTEGER NOT NULL,
        change TEXT NOT NULL);
INSERT INTO "changes" VALUES(1,'bomb',1,'{"at":"2026-03-02T10:00:00+01:00","operator":"operator","action":"edited","reason":"","fields":[{"name":"earlier_firings","before":0,"after":40}]}');
INSERT INTO "changes" VALUES(2,'run',3,'{"at":"2026-03-02T10:00:00+01:00","operator":"operator","action":"edited","reason":"Findings","fields":[{"name":"status","before":"preliminary","after":"final"},{"name":"result.gross_j_per_g","before":24996.544163074363,"after":24899.944163074364},{"name":"sample.wire_burned_mm","before":null,"after":60.0},{"name":"sample.titrant_ml","before":null,"after":6.5},{"name":"sample.sulfur_percent","before":null,"after":0.0},{"name":"sample.moisture_percent","before":null,"after":0.0}]}');
INSERT INTO "changes" VALUES(3,'run',5,'{"at":"2026-03-02T10:00:00+01:00","operator":"","action":"excluded","reason":"Another calorimeter","fields":[{"name":"exclusion_reason","before":null,"after":"Another calorimeter"},{"name":"status","before":"final","after":"excluded"}]}');
CREATE TABLE operators (name TEXT PRIMARY KEY NOT NULL, password_hash TEXT NOT NULL);
INSERT INTO "operators" VALUES('operator','scrypt$8192$8$10$cea2060752d60c14f6214df15e979f25$3bf6bc22c4a6a7f1df589dfa93f1be592312881a54252ffb6b93853376ac0eed');
CREATE TABLE queue (
        queue_id INTEGER PRIMARY KEY AUTOINCREMENT,
        added_at TEXT NOT NULL,
        operator TEXT NOT NULL,
        inputs TEXT NOT NULL,
        run_id INTEGER REFERENCES runs);
INSERT INTO "queue" VALUES(1,'2026-03-02T10:00:00+01:00','','{"sample":{"version":1,"name":"waiting","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","titrant_mol_per_l":0.1,"analysis_basis":"dry","brass_kg":0.0},"standard":"iso1928","comment":"","heat_capacity_j_per_k":null,"heat_capacity_standard_uncertainty_j_per_k":null}',NULL);
CREATE TABLE readings (
        run_id INTEGER NOT NULL REFERENCES runs,
        time_s REAL NOT NULL,
        bucket_c REAL NOT NULL,
        jacket_c REAL,
        bucket_ohm REAL,
        jacket_ohm REAL,
        heater_duty REAL,
        PRIMARY KEY (run_id, time_s)) WITHOUT ROWID;
INSERT INTO "readings" VALUES(1,0.0,22.30003,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,15.0,22.38883,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,30.0,22.45253,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,45.0,22.49112,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,60.0,22.50509,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,75.0,22.50629,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,90.0,22.50744,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,105.0,22.50879,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,120.0,22.51002,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,135.0,22.51125,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,150.0,22.51247,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,165.0,22.51377,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,180.0,22.51488,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,195.0,22.51618,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,210.0,22.51739,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,225.0,22.51874,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,240.0,22.51992,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,255.0,22.52113,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,270.0,22.52232,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,285.0,22.52361,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,300.0,22.52488,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,315.0,22.52609,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,330.0,22.52748,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,345.0,22.52869,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,360.0,22.52955,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,375.0,23.28026,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,390.0,23.81825,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,405.0,24.20357,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,420.0,24.47971,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,435.0,24.67751,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,450.0,24.8194,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,465.0,24.92059,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,480.0,24.99337,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,495.0,25.04569,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,510.0,25.08284,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,525.0,25.10953,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,540.0,25.12851,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,555.0,25.14206,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,570.0,25.15201,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,585.0,25.15897,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,600.0,25.16381,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,615.0,25.1674,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,630.0,25.16997,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,645.0,25.17165,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,660.0,25.17298,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,675.0,25.17387,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,690.0,25.17446,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,705.0,25.17481,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,720.0,25.17518,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,735.0,25.17538,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,750.0,25.17541,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,765.0,25.17534,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,780.0,25.1755,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,795.0,25.17535,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,810.0,25.17545,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,825.0,25.1752,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,840.0,25.17534,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,855.0,25.17517,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,870.0,25.17498,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,885.0,25.17499,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,900.0,25.17495,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,915.0,25.17489,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,930.0,25.17468,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,945.0,25.17458,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,960.0,25.17462,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,975.0,25.17447,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,990.0,25.17445,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1005.0,25.17442,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1020.0,25.17409,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1035.0,25.1742,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1050.0,25.17421,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1065.0,25.17397,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1080.0,25.17383,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1095.0,25.1739,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1110.0,25.17376,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1125.0,25.17374,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1140.0,25.17353,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,0.0,22.30002,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,15.0,22.3887,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,30.0,22.45246,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,45.0,22.491,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,60.0,22.50517,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,75.0,22.50636,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,90.0,22.50746,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,105.0,22.50881,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,120.0,22.51001,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,135.0,22.51117,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,150.0,22.51257,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,165.0,22.51368,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,180.0,22.51492,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,195.0,22.51612,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,210.0,22.51748,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,225.0,22.51867,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,240.0,22.51997,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,255.0,22.5211,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,270.0,22.52241,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,285.0,22.52355,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,300.0,22.52496,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,315.0,22.52613,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,330.0,22.52738,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,345.0,22.52863,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,360.0,22.52972,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,375.0,23.28112,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,390.0,23.8195,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,405.0,24.20478,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,420.0,24.48107,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,435.0,24.67905,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,450.0,24.8211,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,465.0,24.92262,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,480.0,24.99548,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,495.0,25.04756,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,510.0,25.08483,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,525.0,25.11155,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,540.0,25.13062,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,555.0,25.14439,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,570.0,25.15396,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,585.0,25.16101,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,600.0,25.16605,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,615.0,25.16974,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,630.0,25.17199,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,645.0,25.17374,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,660.0,25.17503,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,675.0,25.17605,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,690.0,25.17653,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,705.0,25.17709,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,720.0,25.17703,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,735.0,25.17749,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,750.0,25.17757,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,765.0,25.17737,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,780.0,25.17753,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,795.0,25.17761,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,810.0,25.17746,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,825.0,25.1775,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,840.0,25.17757,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,855.0,25.17729,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,870.0,25.17716,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,885.0,25.17703,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,900.0,25.17709,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,915.0,25.17692,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,930.0,25.17684,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,945.0,25.17676,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,960.0,25.17675,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,975.0,25.17649,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,990.0,25.17635,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1005.0,25.17618,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1020.0,25.17645,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1035.0,25.17625,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1050.0,25.17631,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1065.0,25.17607,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1080.0,25.17591,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1095.0,25.17594,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1110.0,25.1758,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1125.0,25.17559,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(2,1140.0,25.17554,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,0.0,22.3002,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,15.0,22.38849,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,30.0,22.45254,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,45.0,22.49119,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,60.0,22.50495,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,75.0,22.50622,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,90.0,22.50729,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,105.0,22.50871,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,120.0,22.50989,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,135.0,22.51156,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,150.0,22.51249,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,165.0,22.51368,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,180.0,22.51493,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,195.0,22.51613,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,210.0,22.51733,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,225.0,22.51864,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,240.0,22.51997,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,255.0,22.52114,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,270.0,22.52249,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,285.0,22.52362,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,300.0,22.52488,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,315.0,22.52627,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,330.0,22.5274,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,345.0,22.52853,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,360.0,22.5298,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,375.0,23.23959,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,390.0,23.74827,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,405.0,24.11242,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,420.0,24.3735,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,435.0,24.56069,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,450.0,24.69454,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,465.0,24.79064,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,480.0,24.85956,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,495.0,24.90883,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,510.0,24.9441,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,525.0,24.96946,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,540.0,24.98723,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,555.0,25.0006,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,570.0,25.0097,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,585.0,25.01629,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,600.0,25.02125,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,615.0,25.0247,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,630.0,25.02702,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,645.0,25.0287,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,660.0,25.03006,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,675.0,25.03094,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,690.0,25.03171,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,705.0,25.03209,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,720.0,25.03236,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,735.0,25.03267,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,750.0,25.03269,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,765.0,25.03272,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,780.0,25.03295,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,795.0,25.03299,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,810.0,25.03294,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,825.0,25.0329,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,840.0,25.03301,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,855.0,25.03274,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,870.0,25.03305,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,885.0,25.03302,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,900.0,25.0328,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,915.0,25.03296,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,930.0,25.03284,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,945.0,25.033,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,960.0,25.0327,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,975.0,25.0328,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,990.0,25.03295,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1005.0,25.03298,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1020.0,25.03263,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1035.0,25.03278,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1050.0,25.03285,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1065.0,25.03274,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1080.0,25.03294,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1095.0,25.03264,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1110.0,25.03278,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1125.0,25.03263,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(3,1140.0,25.03286,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,0.0,22.29993,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,15.0,22.38873,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,30.0,22.45267,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,45.0,22.49131,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,60.0,22.50483,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,75.0,22.50624,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,90.0,22.50743,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,105.0,22.50875,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,120.0,22.50982,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,135.0,22.51125,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,150.0,22.51249,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,165.0,22.51387,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,180.0,22.51499,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,195.0,22.51625,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,210.0,22.51729,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,225.0,22.51891,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,240.0,22.51973,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,255.0,22.52127,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,270.0,22.52237,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,285.0,22.52355,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,300.0,22.52481,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,315.0,22.52605,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,330.0,22.52739,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,345.0,22.52857,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,360.0,22.52997,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,375.0,23.23936,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,390.0,23.74807,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,405.0,24.11236,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,420.0,24.3736,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,435.0,24.56038,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,450.0,24.69459,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,465.0,24.79069,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,480.0,24.85932,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,495.0,24.90887,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,510.0,24.94411,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,525.0,24.96949,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,540.0,24.98761,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,555.0,25.0004,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,570.0,25.00972,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,585.0,25.01643,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(4,600.0,25.0213,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(5,60.0,22.50494,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,75.0,22.50628,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,90.0,22.50762,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,105.0,22.50883,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,120.0,22.50991,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,135.0,22.5111,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,150.0,22.51241,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,165.0,22.51372,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,180.0,22.51472,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,195.0,22.51618,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,210.0,22.51731,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,225.0,22.51861,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,240.0,22.51987,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,255.0,22.52113,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,270.0,22.52244,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,285.0,22.52374,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,300.0,22.52486,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,315.0,22.52625,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,330.0,22.52728,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,345.0,22.52862,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,360.0,22.52991,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,375.0,23.23955,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,390.0,23.748,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,405.0,24.11235,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,420.0,24.37348,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,435.0,24.56062,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,450.0,24.69453,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,465.0,24.79064,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,480.0,24.85946,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,495.0,24.90883,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,510.0,24.94411,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,525.0,24.96943,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,540.0,24.98745,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,555.0,25.00049,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,570.0,25.00988,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,585.0,25.0166,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,600.0,25.02109,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,615.0,25.02478,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,630.0,25.0272,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,645.0,25.02889,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,660.0,25.03008,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,675.0,25.03091,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,690.0,25.03172,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,705.0,25.03222,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,720.0,25.03252,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,735.0,25.03269,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,750.0,25.03275,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,765.0,25.0327,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,780.0,25.03289,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,795.0,25.033,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,810.0,25.03283,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,825.0,25.03302,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,840.0,25.03303,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,855.0,25.03305,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,870.0,25.03286,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,885.0,25.03291,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,900.0,25.03292,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,915.0,25.03283,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,930.0,25.03311,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,945.0,25.03287,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,960.0,25.03294,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,975.0,25.03287,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,990.0,25.03303,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1005.0,25.03299,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1020.0,25.03291,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1035.0,25.03261,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1050.0,25.03282,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1065.0,25.03286,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1080.0,25.03288,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1095.0,25.0327,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1110.0,25.03293,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1125.0,25.0326,NULL,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1140.0,25.03265,NULL,NULL,NULL,NULL);
CREATE TABLE results (
        run_id INTEGER PRIMARY KEY REFERENCES runs,
        determination TEXT NOT NULL);
INSERT INTO "results" VALUES(1,'{"rise":{"rise_k":2.6441503482204403,"uncertainty_k":0.00046602562628362095,"standard_uncertainty_k":0.00023726067140053737,"method":"regnault-pfaundler","fired_at_s":360.0,"main_end_s":840.0,"initial_c":22.529800346320346,"final_c":25.17524632034632,"fore_drift_k_per_min":0.004949090909091002,"after_drift_k_per_min":-0.0003314805194806679,"cooling_constant_per_min":0.0019874261583866216,"fore_period_s":300.0,"after_period_s":300.0,"noise_k":7.994926763466022e-05,"resolution_k":0.0,"extrapolated":false,"warnings":[],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.004949090909091002,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.51742761904762,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51743 + 0.004949 \u00d7 2.500","value":22.529800346320346,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 21 readings from 840 to 1140 s","value":-0.0003314805194806679,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 990 s","value":25.17441761904762,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 840 s","formula":"25.17442 + -0.000331 \u00d7 -2.500","value":25.17524632034632,"unit":"\u00b0C","clause":""},{"label":"Cooling constant G","formula":"(0.004949 \u2212 -0.000331) / (25.1744 \u2212 22.5174)","value":0.0019874261583866216,"unit":"1/min","clause":"ISO 1928 eq. B.8"},{"label":"Mean temperature of the main period t_m","formula":"trapezoid rule from 360 s to 840 s","value":24.926139843749993,"unit":"\u00b0C","clause":"ISO 1928 eq. B.10"},{"label":"Heat exchange \u0394t_ex","formula":"[-0.000331 + 0.001987 \u00d7 (25.1744 \u2212 24.9261)] \u00d7 8.000","value":0.001295625805534971,"unit":"K","clause":"ISO 1928 eq. B.9"},{"label":"Corrected rise \u03b8","formula":"25.17525 \u2212 22.52980 \u2212 0.00130","value":2.6441503482204403,"unit":"K","clause":"ISO 1928 eq. 2"}],"budget":[{"name":"Choice of periods and method","standard_uncertainty":0.00020408501447244376,"unit":"K"},{"name":"Probe noise","standard_uncertainty":0.00012100385556343314,"unit":"K"}]},"result":{"version":1,"standard":"iso1928","sample":{"name":"benzoic acid","kind":"calibration","mass_g":1.0,"material":"other","certified_j_per_g":26454.0,"certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"conditions":{"mode":"isoperibol","bomb":"Model bomb","day":"2026-03-02","method":"regnault-pfaundler","initial_c":22.529800346320346,"final_c":25.17524632034632,"rise_standard_uncertainty_k":0.00023726067140053737,"supply_v":12.1,"pulse_s":0.4,"bomb_in_service":true},"rise_k":2.6441503482204403,"heat_capacity_j_per_k":10004.54391470131,"gross_j_per_g":null,"reported":"10005 J/K","unit":"J/K","uncertainty":3.5482900111770563,"standard_uncertainty":1.8103520465189062,"coverage_factor":1.96,"values":{"heat_capacity":{"label":"Heat capacity","value":10004.54391470131,"uncertainty":3.5482900111770563,"unit":"J/K","reported":"10005 J/K"}},"budget":[{"name":"Certificate","standard_uncertainty":1.1345799613925331,"unit":"J/K"},{"name":"Mass","standard_uncertainty":1.000454391470131,"unit":"J/K"},{"name":"Corrected rise","standard_uncertainty":0.8977117386141544,"unit":"J/K"},{"name":"Wire","standard_uncertainty":0.3630655876456106,"unit":"J/K"},{"name":"Titration","standard_uncertainty":0.22691599227850665,"unit":"J/K"}],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.004949090909091002,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.51742761904762,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51743 + 0.004949 \u00d7 2.500","value":22.529800346320346,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 21 readings from 840 to 1140 s","value":-0.0003314805194806679,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 990 s","value":25.17441761904762,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 840 s","formula":"25.17442 + -0.000331 \u00d7 -2.500","value":25.17524632034632,"unit":"\u00b0C","clause":""},{"label":"Cooling constant G","formula":"(0.004949 \u2212 -0.000331) / (25.1744 \u2212 22.5174)","value":0.0019874261583866216,"unit":"1/min","clause":"ISO 1928 eq. B.8"},{"label":"Mean temperature of the main period t_m","formula":"trapezoid rule from 360 s to 840 s","value":24.926139843749993,"unit":"\u00b0C","clause":"ISO 1928 eq. B.10"},{"label":"Heat exchange \u0394t_ex","formula":"[-0.000331 + 0.001987 \u00d7 (25.1744 \u2212 24.9261)] \u00d7 8.000","value":0.001295625805534971,"unit":"K","clause":"ISO 1928 eq. B.9"},{"label":"Corrected rise \u03b8","formula":"25.17525 \u2212 22.52980 \u2212 0.00130","value":2.6441503482204403,"unit":"K","clause":"ISO 1928 eq. 2"},{"label":"Benzoic acid: shift to bomb conditions","formula":"1.1 \u00d7 (2.857143 \u2212 3) + 0.8 \u00d7 (2.857143 \u2212 3) + (\u22121.2) \u00d7 (25.17525 \u2212 25)","value":-0.4817241558441571,"unit":"J/g","clause":"9.2.2"},{"label":"Benzoic acid as burned","formula":"26454 + (\u22120.4817242)","value":26453.518275844155,"unit":"J/g","clause":""},{"label":"Energy of the benzoic acid","formula":"1 \u00d7 26453.52","value":26453.518275844155,"unit":"J","clause":"eq. 6"},{"label":"Wire, nickel-chromium","formula":"0 \u00d7 0.96","value":0.0,"unit":"J","clause":"9.6.1"},{"label":"Nitric acid","formula":"0 \u00d7 0.1 \u00d7 60","value":0.0,"unit":"J","clause":"9.6.1"},{"label":"Heat capacity","formula":"(26453.52) / 2.64415","value":10004.54391470131,"unit":"J/K","clause":"eq. 6"}],"requirements":[{"clause":"6.2.4","text":"Jacket constant within \u00b10.1 K","status":"met","found":"0 K span"},{"clause":"6.2.5","text":"Thermometer resolves 0.001 K","status":"met","found":"8e-05 K"},{"clause":"8.2.1","text":"Oxygen at 2.8 to 3.2 MPa","status":"not checked","found":""},{"clause":"8.3","text":"Bucket water the same within 0.5 g","status":"not checked","found":""},{"clause":"8.5.1","text":"No soot or unburned sample","status":"not checked","found":""},{"clause":"8.6","text":"Rise by a method of Annex A or B","status":"met","found":"regnault-pfaundler"},{"clause":"A.4, B.4.2","text":"Main period at most 10 min","status":"met","found":"8 min"},{"clause":"B.4.1","text":"Fore-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.1","text":"Steady before firing, within 0.001 K/min","status":"met","found":"2.48e-05 K/min"},{"clause":"B.4.2","text":"After-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.2","text":"Steady after-period, within 0.001 K/min","status":"met","found":"1.39e-05 K/min"},{"clause":"C.2","text":"Final temperature from 15 to 35 \u00b0C","status":"met","found":"25.175 \u00b0C"},{"clause":"F.4","text":"Bomb''s check and certificate are current","status":"met","found":""},{"clause":"F.7.2","text":"Charge at most 100 J/ml","status":"met","found":"75.581 J/ml"},{"clause":"6.2.6, F.7.3","text":"Ignition at 6 to 24 V","status":"met","found":"12.1 V"}],"pending":[],"preliminary":false,"rejected":false,"warnings":[]},"problem":"","software_version":"0.1.0"}');
INSERT INTO "results" VALUES(2,'{"rise":{"rise_k":2.6465282928784433,"uncertainty_k":0.0004798610345337566,"standard_uncertainty_k":0.0002441839951820014,"method":"regnault-pfaundler","fired_at_s":360.0,"main_end_s":840.0,"initial_c":22.529810259740266,"final_c":25.177399090909088,"fore_drift_k_per_min":0.0049475324675325085,"after_drift_k_per_min":-0.0003636363636362544,"cooling_constant_per_min":0.001997394439589104,"fore_period_s":300.0,"after_period_s":300.0,"noise_k":8.6623848020069e-05,"resolution_k":0.0,"extrapolated":false,"warnings":[],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.0049475324675325085,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.517441428571434,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51744 + 0.004948 \u00d7 2.500","value":22.529810259740266,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 21 readings from 840 to 1140 s","value":-0.0003636363636362544,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 990 s","value":25.176489999999998,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 840 s","formula":"25.17649 + -0.000364 \u00d7 -2.500","value":25.177399090909088,"unit":"\u00b0C","clause":""},{"label":"Cooling constant G","formula":"(0.004948 \u2212 -0.000364) / (25.1765 \u2212 22.5174)","value":0.001997394439589104,"unit":"1/min","clause":"ISO 1928 eq. B.8"},{"label":"Mean temperature of the main period t_m","formula":"trapezoid rule from 360 s to 840 s","value":24.92806453125,"unit":"\u00b0C","clause":"ISO 1928 eq. B.10"},{"label":"Heat exchange \u0394t_ex","formula":"[-0.000364 + 0.001997 \u00d7 (25.1765 \u2212 24.9281)] \u00d7 8.000","value":0.001060538290378439,"unit":"K","clause":"ISO 1928 eq. B.9"},{"label":"Corrected rise \u03b8","formula":"25.17740 \u2212 22.52981 \u2212 0.00106","value":2.6465282928784433,"unit":"K","clause":"ISO 1928 eq. 2"}],"budget":[{"name":"Choice of periods and method","standard_uncertainty":0.00020600193560715852,"unit":"K"},{"name":"Probe noise","standard_uncertainty":0.0001311069259388984,"unit":"K"}]},"result":{"version":1,"standard":"iso1928","sample":{"name":"benzoic acid","kind":"calibration","mass_g":1.0,"material":"other","certified_j_per_g":26454.0,"certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"conditions":{"mode":"isoperibol","bomb":"Model bomb","day":"2026-03-02","method":"regnault-pfaundler","initial_c":22.529810259740266,"final_c":25.177399090909088,"rise_standard_uncertainty_k":0.0002441839951820014,"supply_v":12.1,"pulse_s":0.4,"bomb_in_service":true},"rise_k":2.6465282928784433,"heat_capacity_j_per_k":9995.553708495534,"gross_j_per_g":null,"reported":"9996 J/K","unit":"J/K","uncertainty":3.5699930784382006,"standard_uncertainty":1.82142504001949,"coverage_factor":1.96,"values":{"heat_capacity":{"label":"Heat capacity","value":9995.553708495534,"uncertainty":3.5699930784382006,"unit":"J/K","reported":"9996 J/K"}},"budget":[{"name":"Certificate","standard_uncertainty":1.1335605245833629,"unit":"J/K"},{"name":"Mass","standard_uncertainty":0.9995553708495535,"unit":"J/K"},{"name":"Corrected rise","standard_uncertainty":0.9222475516942509,"unit":"J/K"},{"name":"Wire","standard_uncertainty":0.3627393678666761,"unit":"J/K"},{"name":"Titration","standard_uncertainty":0.2267121049166726,"unit":"J/K"}],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.0049475324675325085,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.517441428571434,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51744 + 0.004948 \u00d7 2.500","value":22.529810259740266,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 21 readings from 840 to 1140 s","value":-0.0003636363636362544,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 990 s","value":25.176489999999998,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 840 s","formula":"25.17649 + -0.000364 \u00d7 -2.500","value":25.177399090909088,"unit":"\u00b0C","clause":""},{"label":"Cooling constant G","formula":"(0.004948 \u2212 -0.000364) / (25.1765 \u2212 22.5174)","value":0.001997394439589104,"unit":"1/min","clause":"ISO 1928 eq. B.8"},{"label":"Mean temperature of the main period t_m","formula":"trapezoid rule from 360 s to 840 s","value":24.92806453125,"unit":"\u00b0C","clause":"ISO 1928 eq. B.10"},{"label":"Heat exchange \u0394t_ex","formula":"[-0.000364 + 0.001997 \u00d7 (25.1765 \u2212 24.9281)] \u00d7 8.000","value":0.001060538290378439,"unit":"K","clause":"ISO 1928 eq. B.9"},{"label":"Corrected rise \u03b8","formula":"25.17740 \u2212 22.52981 \u2212 0.00106","value":2.6465282928784433,"unit":"K","clause":"ISO 1928 eq. 2"},{"label":"Benzoic acid: shift to bomb conditions","formula":"1.1 \u00d7 (2.857143 \u2212 3) + 0.8 \u00d7 (2.857143 \u2212 3) + (\u22121.2) \u00d7 (25.1774 \u2212 25)","value":-0.4843074805194766,"unit":"J/g","clause":"9.2.2"},{"label":"Benzoic acid as burned","formula":"26454 + (\u22120.4843075)","value":26453.51569251948,"unit":"J/g","clause":""},{"label":"Energy of the benzoic acid","formula":"1 \u00d7 26453.52","value":26453.51569251948,"unit":"J","clause":"eq. 6"},{"label":"Wire, nickel-chromium","formula":"0 \u00d7 0.96","value":0.0,"unit":"J","clause":"9.6.1"},{"label":"Nitric acid","formula":"0 \u00d7 0.1 \u00d7 60","value":0.0,"unit":"J","clause":"9.6.1"},{"label":"Heat capacity","formula":"(26453.52) / 2.646528","value":9995.553708495534,"unit":"J/K","clause":"eq. 6"}],"requirements":[{"clause":"6.2.4","text":"Jacket constant within \u00b10.1 K","status":"met","found":"0 K span"},{"clause":"6.2.5","text":"Thermometer resolves 0.001 K","status":"met","found":"8.7e-05 K"},{"clause":"8.2.1","text":"Oxygen at 2.8 to 3.2 MPa","status":"not checked","found":""},{"clause":"8.3","text":"Bucket water the same within 0.5 g","status":"not checked","found":""},{"clause":"8.5.1","text":"No soot or unburned sample","status":"not checked","found":""},{"clause":"8.6","text":"Rise by a method of Annex A or B","status":"met","found":"regnault-pfaundler"},{"clause":"A.4, B.4.2","text":"Main period at most 10 min","status":"met","found":"8 min"},{"clause":"B.4.1","text":"Fore-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.1","text":"Steady before firing, within 0.001 K/min","status":"met","found":"2e-05 K/min"},{"clause":"B.4.2","text":"After-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.2","text":"Steady after-period, within 0.001 K/min","status":"met","found":"8.94e-05 K/min"},{"clause":"C.2","text":"Final temperature from 15 to 35 \u00b0C","status":"met","found":"25.177 \u00b0C"},{"clause":"F.4","text":"Bomb''s check and certificate are current","status":"met","found":""},{"clause":"F.7.2","text":"Charge at most 100 J/ml","status":"met","found":"75.581 J/ml"},{"clause":"6.2.6, F.7.3","text":"Ignition at 6 to 24 V","status":"met","found":"12.1 V"}],"pending":[],"preliminary":false,"rejected":false,"warnings":[]},"problem":"","software_version":"0.1.0"}');
INSERT INTO "results" VALUES(3,'{"rise":{"rise_k":2.4996422151542355,"uncertainty_k":0.00042354392215903676,"standard_uncertainty_k":0.00021302457713627223,"method":"regnault-pfaundler","fired_at_s":360.0,"main_end_s":840.0,"initial_c":22.529870216450217,"final_c":25.0329487012987,"fore_drift_k_per_min":0.004978181818181935,"after_drift_k_per_min":-4.2337662337775905e-05,"cooling_constant_per_min":0.0019958986102644304,"fore_period_s":300.0,"after_period_s":300.0,"noise_k":0.00011509496113939734,"resolution_k":0.0,"extrapolated":false,"warnings":[],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.004978181818181935,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.517424761904763,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51742 + 0.004978 \u00d7 2.500","value":22.529870216450217,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 21 readings from 840 to 1140 s","value":-4.2337662337775905e-05,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 990 s","value":25.032842857142857,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 840 s","formula":"25.03284 + -0.000042 \u00d7 -2.500","value":25.0329487012987,"unit":"\u00b0C","clause":""},{"label":"Cooling constant G","formula":"(0.004978 \u2212 -0.000042) / (25.0328 \u2212 22.5174)","value":0.0019958986102644304,"unit":"1/min","clause":"ISO 1928 eq. B.8"},{"label":"Mean temperature of the main period t_m","formula":"trapezoid rule from 360 s to 840 s","value":24.79642234375,"unit":"\u00b0C","clause":"ISO 1928 eq. B.10"},{"label":"Heat exchange \u0394t_ex","formula":"[-0.000042 + 0.001996 \u00d7 (25.0328 \u2212 24.7964)] \u00d7 8.000","value":0.003436269694248258,"unit":"K","clause":"ISO 1928 eq. B.9"},{"label":"Corrected rise \u03b8","formula":"25.03295 \u2212 22.52987 \u2212 0.00344","value":2.4996422151542355,"unit":"K","clause":"ISO 1928 eq. 2"}],"budget":[{"name":"Probe noise","standard_uncertainty":0.000174152327070528,"unit":"K"},{"name":"Choice of periods and method","standard_uncertainty":0.0001226802243232683,"unit":"K"}]},"result":{"version":1,"standard":"iso1928","sample":{"name":"\u8418","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","oxygen_mpa":3.0,"bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":60.0,"titrant_ml":6.5,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"conditions":{"mode":"isoperibol","bomb":"Model bomb","day":"2026-03-02","method":"regnault-pfaundler","initial_c":22.529870216450217,"final_c":25.0329487012987,"rise_standard_uncertainty_k":0.00021302457713627223,"supply_v":12.1,"pulse_s":0.4,"bomb_in_service":true},"rise_k":2.4996422151542355,"heat_capacity_j_per_k":10000.048811598423,"gross_j_per_g":24899.944163074364,"reported":"24900 J/g","unit":"J/g","uncertainty":201.5294723659363,"standard_uncertainty":20.37410454801383,"coverage_factor":9.891451763733215,"values":{"gross":{"label":"Gross at constant volume, as determined","value":24899.944163074364,"uncertainty":201.5294723659363,"unit":"J/g","reported":"24900 J/g"},"gross_dry":{"label":"Gross at constant volume, dry","value":24899.944163074364,"uncertainty":201.5294723659363,"unit":"J/g","reported":"24900 J/g"}},"budget":[{"name":"Scatter of the calibration runs","standard_uncertainty":19.46158177637995,"unit":"J/g"},{"name":"Calibration''s certificate and corrections","standard_uncertainty":3.9279138679488357,"unit":"J/g"},{"name":"Wire","standard_uncertainty":3.035786553761644,"unit":"J/g"},{"name":"Mass","standard_uncertainty":2.4899944163074363,"unit":"J/g"},{"name":"Corrected rise","standard_uncertainty":2.1302561694328355,"unit":"J/g"},{"name":"Nitric acid","standard_uncertainty":0.78,"unit":"J/g"},{"name":"Titration","standard_uncertainty":0.6000000000000001,"unit":"J/g"}],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.004978181818181935,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.517424761904763,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51742 + 0.004978 \u00d7 2.500","value":22.529870216450217,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 21 readings from 840 to 1140 s","value":-4.2337662337775905e-05,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 990 s","value":25.032842857142857,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 840 s","formula":"25.03284 + -0.000042 \u00d7 -2.500","value":25.0329487012987,"unit":"\u00b0C","clause":""},{"label":"Cooling constant G","formula":"(0.004978 \u2212 -0.000042) / (25.0328 \u2212 22.5174)","value":0.0019958986102644304,"unit":"1/min","clause":"ISO 1928 eq. B.8"},{"label":"Mean temperature of the main period t_m","formula":"trapezoid rule from 360 s to 840 s","value":24.79642234375,"unit":"\u00b0C","clause":"ISO 1928 eq. B.10"},{"label":"Heat exchange \u0394t_ex","formula":"[-0.000042 + 0.001996 \u00d7 (25.0328 \u2212 24.7964)] \u00d7 8.000","value":0.003436269694248258,"unit":"K","clause":"ISO 1928 eq. B.9"},{"label":"Corrected rise \u03b8","formula":"25.03295 \u2212 22.52987 \u2212 0.00344","value":2.4996422151542355,"unit":"K","clause":"ISO 1928 eq. 2"},{"label":"Heat capacity, the mean of 2 run(s)","formula":"10000.05","value":10000.048811598423,"unit":"J/K","clause":"9.5, 9.7"},{"label":"Energy released","formula":"10000.05 \u00d7 2.499642","value":24996.544163074363,"unit":"J","clause":"eq. 12"},{"label":"Wire, nickel-chromium","formula":"60 \u00d7 0.96","value":57.599999999999994,"unit":"J","clause":"9.6.1"},{"label":"Nitric acid","formula":"6.5 \u00d7 0.1 \u00d7 60","value":39.0,"unit":"J","clause":"9.6.1"},{"label":"Gross value at constant volume","formula":"(24996.54 \u2212 57.6 \u2212 39) / 1","value":24899.944163074364,"unit":"J/g","clause":"eq. 12"},{"label":"Gross at constant volume, dry","formula":"24899.94 \u00d7 100 / (100 \u2212 0)","value":24899.944163074364,"unit":"J/g","clause":"eq. 17, 19"}],"requirements":[{"clause":"6.2.4","text":"Jacket constant within \u00b10.1 K","status":"met","found":"0 K span"},{"clause":"6.2.5","text":"Thermometer resolves 0.001 K","status":"met","found":"0.00012 K"},{"clause":"7","text":"Sample ground to pass 212 \u00b5m","status":"not checked","found":""},{"clause":"8.2.1","text":"Oxygen at 2.8 to 3.2 MPa","status":"met","found":"3 MPa"},{"clause":"8.3","text":"Bucket water the same within 0.5 g","status":"not checked","found":""},{"clause":"8.5.1","text":"No soot or unburned sample","status":"not checked","found":""},{"clause":"8.6","text":"Rise by a method of Annex A or B","status":"met","found":"regnault-pfaundler"},{"clause":"9.7","text":"Calibration series is acceptable","status":"not met","found":""},{"clause":"9.8","text":"Calibration at most 6 months old","status":"met","found":"0 days"},{"clause":"10.1","text":"Same bomb, mode and method as the calibration","status":"met","found":""},{"clause":"10.2","text":"Rise within the calibrated range","status":"not met","found":""},{"clause":"A.4, B.4.2","text":"Main period at most 10 min","status":"met","found":"8 min"},{"clause":"B.4.1","text":"Fore-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.1","text":"Steady before firing, within 0.001 K/min","status":"met","found":"8.58e-05 K/min"},{"clause":"B.4.2","text":"After-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.2","text":"Steady after-period, within 0.001 K/min","status":"met","found":"9.54e-06 K/min"},{"clause":"C.2","text":"Final temperature from 15 to 35 \u00b0C","status":"met","found":"25.033 \u00b0C"},{"clause":"C.2","text":"Final temperature within 1 K of the calibration''s","status":"met","found":"-0.143 K"},{"clause":"F.4","text":"Bomb''s check and certificate are current","status":"met","found":""},{"clause":"F.7.2","text":"Charge at most 100 J/ml","status":"met","found":"71.419 J/ml"},{"clause":"6.2.6, F.7.3","text":"Ignition at 6 to 24 V","status":"met","found":"12.1 V"},{"clause":"11","text":"Duplicates agree within 120 J/g","status":"not checked","found":""}],"pending":[],"preliminary":false,"rejected":false,"warnings":[]},"problem":"","software_version":"0.1.0"}');
INSERT INTO "results" VALUES(4,'{"rise":{"rise_k":2.5000065497569413,"uncertainty_k":0.0004741778720777613,"standard_uncertainty_k":0.00024193242315035068,"method":"regnault-pfaundler","fired_at_s":360.0,"main_end_s":600.0,"initial_c":22.52977156832461,"final_c":25.021244713780483,"fore_drift_k_per_min":0.004957410314596275,"after_drift_k_per_min":-7.15675522264727e-05,"cooling_constant_per_min":0.002011585876569676,"fore_period_s":300.0,"after_period_s":0.0,"noise_k":0.00011429262766785378,"resolution_k":0.0,"extrapolated":true,"warnings":[],"working":[{"label":"Initial temperature t_i, at 360 s","formula":"least squares on 37 readings","value":22.52977156832461,"unit":"\u00b0C","clause":""},{"label":"Fore-period drift g_i","formula":"least squares on 37 readings","value":0.004957410314596275,"unit":"K/min","clause":""},{"label":"Cooling constant G","formula":"least squares on 37 readings","value":0.002011585876569676,"unit":"1/min","clause":""},{"label":"Slowest lag","formula":"least squares on 37 readings","value":45.02495168670235,"unit":"s","clause":""},{"label":"Final temperature t_f, at 600 s","formula":"the fitted curve","value":25.021244713780483,"unit":"\u00b0C","clause":""},{"label":"Heat still to arrive","formula":"the fitted tail after 600 s","value":0.012098719904296373,"unit":"K","clause":""},{"label":"Area of the head''s change since firing","formula":"trapezoid rule","value":-8.177780792549079,"unit":"K\u00b7min","clause":""},{"label":"Heat exchange \u0394t_ex","formula":"0.004957 \u00d7 4.000 + 0.002012 \u00d7 -8.178","value":0.0033462365041518893,"unit":"K","clause":""},{"label":"Corrected rise \u03b8","formula":"25.02124 \u2212 22.52977 \u2212 0.00335 + 0.01210","value":2.5002256288560187,"unit":"K","clause":""},{"label":"As regnault-pfaundler would give it","formula":"2.50023 \u00d7 0.999912","value":2.5000065497569413,"unit":"K","clause":""},{"label":"Mean over the learned burns","formula":"(2.50001) / 1","value":2.5000065497569413,"unit":"K","clause":"ASTM D5865 10.4.2"}],"budget":[{"name":"Extrapolation: noise, tail and cooling","standard_uncertainty":0.0001852468920414702,"unit":"K"},{"name":"Scatter of a full run","standard_uncertainty":0.00015561133107963641,"unit":"K"}]},"result":{"version":1,"standard":"iso1928","sample":{"name":"early","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","titrant_mol_per_l":0.1,"analysis_basis":"dry","brass_kg":0.0},"conditions":{"mode":"isoperibol","bomb":"Model bomb","day":"2026-03-02","method":"regnault-pfaundler","initial_c":22.52977156832461,"final_c":25.021244713780483,"rise_standard_uncertainty_k":0.00024193242315035068,"supply_v":12.1,"pulse_s":0.4,"bomb_in_service":true},"rise_k":2.5000065497569413,"heat_capacity_j_per_k":10000.048811598423,"gross_j_per_g":25000.187526885173,"reported":"25000 J/g","unit":"J/g","uncertainty":139.45428322408466,"standard_uncertainty":70.65177475807002,"coverage_factor":1.9738256215305596,"values":{"gross":{"label":"Gross at constant volume, as determined","value":25000.187526885173,"uncertainty":139.45428322408466,"unit":"J/g","reported":"25000 J/g"}},"budget":[{"name":"Wire, not yet entered","standard_uncertainty":55.0,"unit":"J/g"},{"name":"Nitric acid, not yet entered","standard_uncertainty":39.50029629247857,"unit":"J/g"},{"name":"Scatter of the calibration runs","standard_uncertainty":19.464418393405193,"unit":"J/g"},{"name":"Calibration''s certificate and corrections","standard_uncertainty":3.928486379858686,"unit":"J/g"},{"name":"Mass","standard_uncertainty":2.5000187526885176,"unit":"J/g"},{"name":"Corrected rise","standard_uncertainty":2.419336040611791,"unit":"J/g"}],"working":[{"label":"Initial temperature t_i, at 360 s","formula":"least squares on 37 readings","value":22.52977156832461,"unit":"\u00b0C","clause":""},{"label":"Fore-period drift g_i","formula":"least squares on 37 readings","value":0.004957410314596275,"unit":"K/min","clause":""},{"label":"Cooling constant G","formula":"least squares on 37 readings","value":0.002011585876569676,"unit":"1/min","clause":""},{"label":"Slowest lag","formula":"least squares on 37 readings","value":45.02495168670235,"unit":"s","clause":""},{"label":"Final temperature t_f, at 600 s","formula":"the fitted curve","value":25.021244713780483,"unit":"\u00b0C","clause":""},{"label":"Heat still to arrive","formula":"the fitted tail after 600 s","value":0.012098719904296373,"unit":"K","clause":""},{"label":"Area of the head''s change since firing","formula":"trapezoid rule","value":-8.177780792549079,"unit":"K\u00b7min","clause":""},{"label":"Heat exchange \u0394t_ex","formula":"0.004957 \u00d7 4.000 + 0.002012 \u00d7 -8.178","value":0.0033462365041518893,"unit":"K","clause":""},{"label":"Corrected rise \u03b8","formula":"25.02124 \u2212 22.52977 \u2212 0.00335 + 0.01210","value":2.5002256288560187,"unit":"K","clause":""},{"label":"As regnault-pfaundler would give it","formula":"2.50023 \u00d7 0.999912","value":2.5000065497569413,"unit":"K","clause":""},{"label":"Mean over the learned burns","formula":"(2.50001) / 1","value":2.5000065497569413,"unit":"K","clause":"ASTM D5865 10.4.2"},{"label":"Heat capacity, the mean of 2 run(s)","formula":"10000.05","value":10000.048811598423,"unit":"J/K","clause":"9.5, 9.7"},{"label":"Energy released","formula":"10000.05 \u00d7 2.500007","value":25000.187526885173,"unit":"J","clause":"eq. 12"},{"label":"Gross value at constant volume","formula":"(25000.19) / 1","value":25000.187526885173,"unit":"J/g","clause":"eq. 12"}],"requirements":[{"clause":"6.2.4","text":"Jacket constant within \u00b10.1 K","status":"met","found":"0 K span"},{"clause":"6.2.5","text":"Thermometer resolves 0.001 K","status":"met","found":"0.00011 K"},{"clause":"7","text":"Sample ground to pass 212 \u00b5m","status":"not checked","found":""},{"clause":"8.2.1","text":"Oxygen at 2.8 to 3.2 MPa","status":"not checked","found":""},{"clause":"8.3","text":"Bucket water the same within 0.5 g","status":"not checked","found":""},{"clause":"8.5.1","text":"No soot or unburned sample","status":"not checked","found":""},{"clause":"8.6","text":"Rise by a method of Annex A or B","status":"met","found":"regnault-pfaundler"},{"clause":"9.7","text":"Calibration series is acceptable","status":"not met","found":""},{"clause":"9.8","text":"Calibration at most 6 months old","status":"met","found":"0 days"},{"clause":"10.1","text":"Same bomb, mode and method as the calibration","status":"met","found":""},{"clause":"10.2","text":"Rise within the calibrated range","status":"not met","found":""},{"clause":"A.4, B.4.2","text":"Main period at most 10 min","status":"not checked","found":""},{"clause":"B.4.1","text":"Fore-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.1","text":"Steady before firing, within 0.001 K/min","status":"met","found":"4.65e-05 K/min"},{"clause":"B.4.2","text":"After-period of 5 min","status":"not checked","found":""},{"clause":"B.4.2","text":"Steady after-period, within 0.001 K/min","status":"not checked","found":""},{"clause":"C.2","text":"Final temperature from 15 to 35 \u00b0C","status":"met","found":"25.021 \u00b0C"},{"clause":"C.2","text":"Final temperature within 1 K of the calibration''s","status":"met","found":"-0.155 K"},{"clause":"F.4","text":"Bomb''s check and certificate are current","status":"met","found":""},{"clause":"F.7.2","text":"Charge at most 100 J/ml","status":"met","found":"71.429 J/ml"},{"clause":"6.2.6, F.7.3","text":"Ignition at 6 to 24 V","status":"met","found":"12.1 V"},{"clause":"11","text":"Duplicates agree within 120 J/g","status":"not checked","found":""}],"pending":["titration","wire","sulfur","moisture"],"preliminary":true,"rejected":false,"warnings":[]},"problem":"","software_version":"0.1.0"}');
INSERT INTO "results" VALUES(5,'{"rise":{"rise_k":2.49996447565811,"uncertainty_k":0.0004634693111791452,"standard_uncertainty_k":0.0002292713376686984,"method":"dickinson-63","fired_at_s":360.0,"main_end_s":900.0,"initial_c":22.529856753246754,"final_c":25.0329868627451,"fore_drift_k_per_min":0.004976415584415695,"after_drift_k_per_min":-6.637254901988157e-05,"cooling_constant_per_min":0.00200473528856718,"fore_period_s":300.0,"after_period_s":240.0,"noise_k":0.00010454694970063428,"resolution_k":0.0,"extrapolated":false,"warnings":[],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.004976415584415695,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.517415714285715,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51742 + 0.004976 \u00d7 2.500","value":22.529856753246754,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 17 readings from 900 to 1140 s","value":-6.637254901988157e-05,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 1020 s","value":25.032854117647062,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 900 s","formula":"25.03285 + -0.000066 \u00d7 -2.000","value":25.0329868627451,"unit":"\u00b0C","clause":""},{"label":"Time from firing to 63 % of the rise","formula":"interpolated at 22.5299 + 0.63 \u00d7 (25.0330 \u2212 22.5299) = 24.1068 \u00b0C","value":0.7462115563542701,"unit":"min","clause":"ASTM D4809 eq. 7, NBS 7 5.1.c"},{"label":"Heat exchange \u0394t_ex","formula":"0.004976 \u00d7 0.746 + -0.000066 \u00d7 8.254","value":0.0031656338402368724,"unit":"K","clause":"ASTM D4809 eq. 7, NBS 7 5.1.c"},{"label":"Corrected rise \u03b8","formula":"25.03299 \u2212 22.52986 \u2212 0.00317","value":2.49996447565811,"unit":"K","clause":"ISO 1928 eq. 2"}],"budget":[{"name":"Probe noise","standard_uncertainty":0.00022050624484833844,"unit":"K"},{"name":"Choice of periods and method","standard_uncertainty":6.278807418036436e-05,"unit":"K"}]},"result":{"version":1,"standard":"nbs7","sample":{"name":"file","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"conditions":{"mode":"isoperibol","bomb":"","day":"2026-03-02","method":"dickinson-63","initial_c":22.529856753246754,"final_c":25.0329868627451,"rise_standard_uncertainty_k":0.0002292713376686984},"rise_k":2.49996447565811,"heat_capacity_j_per_k":9000.0,"gross_j_per_g":22499.680280922992,"reported":"5374.0 cal_IT/g","unit":"J/g","uncertainty":44.56939656081366,"standard_uncertainty":22.739488041231457,"coverage_factor":1.96,"values":{"gross":{"label":"Gross at constant volume, as determined","value":22499.680280922992,"uncertainty":44.56939656081366,"unit":"J/g","reported":"5374.0 cal_IT/g"},"gross_dry":{"label":"Gross at constant volume, dry","value":22499.680280922992,"uncertainty":44.56939656081366,"unit":"J/g","reported":"5374.0 cal_IT/g"}},"budget":[{"name":"Heat capacity","standard_uncertainty":22.49968028092299,"unit":"J/g"},{"name":"Mass","standard_uncertainty":2.249968028092299,"unit":"J/g"},{"name":"Corrected rise","standard_uncertainty":2.0634420390182857,"unit":"J/g"},{"name":"Wire","standard_uncertainty":1.088568,"unit":"J/g"},{"name":"Titration","standard_uncertainty":0.5861520000000001,"unit":"J/g"}],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.004976415584415695,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.517415714285715,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51742 + 0.004976 \u00d7 2.500","value":22.529856753246754,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 17 readings from 900 to 1140 s","value":-6.637254901988157e-05,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 1020 s","value":25.032854117647062,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 900 s","formula":"25.03285 + -0.000066 \u00d7 -2.000","value":25.0329868627451,"unit":"\u00b0C","clause":""},{"label":"Time from firing to 63 % of the rise","formula":"interpolated at 22.5299 + 0.63 \u00d7 (25.0330 \u2212 22.5299) = 24.1068 \u00b0C","value":0.7462115563542701,"unit":"min","clause":"ASTM D4809 eq. 7, NBS 7 5.1.c"},{"label":"Heat exchange \u0394t_ex","formula":"0.004976 \u00d7 0.746 + -0.000066 \u00d7 8.254","value":0.0031656338402368724,"unit":"K","clause":"ASTM D4809 eq. 7, NBS 7 5.1.c"},{"label":"Corrected rise \u03b8","formula":"25.03299 \u2212 22.52986 \u2212 0.00317","value":2.49996447565811,"unit":"K","clause":"ISO 1928 eq. 2"},{"label":"Energy released","formula":"9000 \u00d7 2.499964","value":22499.680280922992,"unit":"J","clause":"eq. 4"},{"label":"Wire, nickel-chromium","formula":"0 \u00d7 1.088568","value":0.0,"unit":"J","clause":"5.1.b"},{"label":"Acid, titrated","formula":"0 \u00d7 0.1 \u00d7 58.6152","value":0.0,"unit":"J","clause":"5.1.b"},{"label":"Gross value at constant volume","formula":"(22499.68) / 1","value":22499.680280922992,"unit":"J/g","clause":"eq. 4"},{"label":"Gross at constant volume, dry","formula":"22499.68 \u00d7 100 / (100 \u2212 0)","value":22499.680280922992,"unit":"J/g","clause":"ISO 1928 eq. 17, 19"}],"requirements":[{"clause":"3.2.c","text":"Thermometer resolves 0.0003 K","status":"met","found":"0.0001 K"},{"clause":"3.2.c","text":"Fore-period of 6 min","status":"not met","found":"5 min"},{"clause":"3.2.c","text":"After-period of 10 min","status":"not met","found":"4 min"},{"clause":"4.2.a","text":"Rise about that of the calibration","status":"not checked","found":""},{"clause":"4.3","text":"Oxygen at about 30 atm","status":"not checked","found":""},{"clause":"4.3","text":"Air flushed from the bomb, unless the sample has sulfur","status":"not checked","found":""},{"clause":"4.7","text":"Isoperibol jacket","status":"met","found":"isoperibol"},{"clause":"4.7","text":"Jacket constant to 0.005 K","status":"not checked","found":""},{"clause":"4.8","text":"No soot or unburned sample","status":"not checked","found":""},{"clause":"4.8","text":"Washings titrated","status":"met","found":""},{"clause":"2","text":"Calibration series is acceptable","status":"not checked","found":""},{"clause":"5.1.c","text":"Rise by Dickinson at 63 %, or an exact method","status":"met","found":"dickinson-63"},{"clause":"5.2.a","text":"Same bomb, mode and method as the calibration","status":"not checked","found":""},{"clause":"3","text":"Duplicates agree within 0.05 %","status":"not checked","found":""}],"pending":[],"preliminary":false,"rejected":false,"warnings":["Not referred to 25 \u00b0C (eq. 5): the table covers 18500 to 20600 Btu/lb only."]},"problem":"","software_version":"0.1.0"}');
CREATE TABLE run_details (
        run_id INTEGER PRIMARY KEY REFERENCES runs,
        details TEXT NOT NULL);
INSERT INTO "run_details" VALUES(1,'{"inputs":{"sample":{"version":1,"name":"benzoic acid","kind":"calibration","mass_g":1.0,"material":"other","certified_j_per_g":26454.0,"certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"standard":"iso1928","comment":"","heat_capacity_j_per_k":null,"heat_capacity_standard_uncertainty_j_per_k":null},"periods":{"method":null,"fore_start_s":60.0,"fired_at_s":360.0,"main_end_s":840.0,"after_end_s":null},"calibration_id":1,"bomb_in_service":true,"file_name":"","begun":true,"software_version":"9.9","configuration":{"mains_hz":50},"fired":true,"finished_at":"2026-03-02T10:00:00+01:00","reason":"","notes":["No cooling valve is fitted."],"facts":{"supply_v":12.1,"pulse_s":0.4},"burns":null,"exclusion_reason":null}');
INSERT INTO "run_details" VALUES(2,'{"inputs":{"sample":{"version":1,"name":"benzoic acid","kind":"calibration","mass_g":1.0,"material":"other","certified_j_per_g":26454.0,"certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"standard":"iso1928","comment":"","heat_capacity_j_per_k":null,"heat_capacity_standard_uncertainty_j_per_k":null},"periods":{"method":null,"fore_start_s":60.0,"fired_at_s":360.0,"main_end_s":840.0,"after_end_s":null},"calibration_id":1,"bomb_in_service":true,"file_name":"","begun":true,"software_version":"9.9","configuration":{"mains_hz":50},"fired":true,"finished_at":"2026-03-02T10:00:00+01:00","reason":"","notes":["No cooling valve is fitted."],"facts":{"supply_v":12.1,"pulse_s":0.4},"burns":null,"exclusion_reason":null}');
INSERT INTO "run_details" VALUES(3,'{"inputs":{"sample":{"version":1,"name":"\u8418","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","oxygen_mpa":3.0,"bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":60.0,"titrant_ml":6.5,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"standard":"iso1928","comment":"","heat_capacity_j_per_k":null,"heat_capacity_standard_uncertainty_j_per_k":null},"periods":{"method":null,"fore_start_s":60.0,"fired_at_s":360.0,"main_end_s":840.0,"after_end_s":null},"calibration_id":2,"bomb_in_service":true,"file_name":"","begun":true,"software_version":"9.9","configuration":{"mains_hz":50},"fired":true,"finished_at":"2026-03-02T10:00:00+01:00","reason":"","notes":["No cooling valve is fitted."],"facts":{"supply_v":12.1,"pulse_s":0.4},"burns":null,"exclusion_reason":null}');
INSERT INTO "run_details" VALUES(4,'{"inputs":{"sample":{"version":1,"name":"early","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","titrant_mol_per_l":0.1,"analysis_basis":"dry","brass_kg":0.0},"standard":"iso1928","comment":"","heat_capacity_j_per_k":null,"heat_capacity_standard_uncertainty_j_per_k":null},"periods":{"method":null,"fore_start_s":60.0,"fired_at_s":360.0,"main_end_s":null,"after_end_s":null},"calibration_id":2,"bomb_in_service":true,"file_name":"","begun":true,"software_version":"9.9","configuration":{"mains_hz":50},"fired":true,"finished_at":"2026-03-02T10:00:00+01:00","reason":"","notes":["No cooling valve is fitted."],"facts":{"supply_v":12.1,"pulse_s":0.4},"burns":[{"version":1,"method":"regnault-pfaundler","jacket_follows":false,"quick_s":42.09974120457497,"shape":[0.0020015516391180604,-2.0124039511587397,-2.1433986844809265,2.672504103417021,3.807248778910849,2.681648613428059],"covariance":[4.842422010051829e-11,-4.215380380731171e-07,-4.6689448333962604e-07,1.2129522593400295e-07,4.478717372419651e-10,1.2079659573869866e-07,-4.215380380731171e-07,0.2582214455968845,-0.2567175032966553,-0.01825690876205734,-2.1046722977555842e-05,-0.018017706731554332,-4.6689448333962604e-07,-0.2567175032966553,0.35566015565504727,-0.020221325684675627,-2.331131093953329e-05,-0.01995635892910787,1.2129522593400295e-07,-0.01825690876205734,-0.020221325684675627,0.03998825473250594,5.942582493532371e-05,0.039547383854704195,4.478717372419651e-10,-2.1046722977555842e-05,-2.331131093953329e-05,5.942582493532371e-05,1.281746386618524e-07,5.893428241320625e-05,1.2079659573869866e-07,-0.018017706731554332,-0.01995635892910787,0.039547383854704195,5.893428241320625e-05,0.03911224276422555],"misfit_times_s":[15.09,30.09,45.09,60.09,75.09,90.09],"misfit_fractions":[0.001052,0.000262,3.4e-05,2e-06,5e-06,-2e-06],"misfit_size_fraction":0.0013238263138174887,"method_bias_fraction":-8.76237314539644e-05,"noise_k":9.466432383615341e-05,"scatter_k":0.00015561133107963641}],"exclusion_reason":null}');
INSERT INTO "run_details" VALUES(5,'{"inputs":{"sample":{"version":1,"name":"file","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"standard":"nbs7","comment":"=1+1","heat_capacity_j_per_k":9000.0,"heat_capacity_standard_uncertainty_j_per_k":null},"periods":{"method":null,"fore_start_s":null,"fired_at_s":null,"main_end_s":null,"after_end_s":null},"calibration_id":null,"bomb_in_service":null,"file_name":"lab.csv","begun":false,"software_version":"0.1.0","configuration":{},"fired":false,"finished_at":"2026-03-02T10:00:00+01:00","reason":"","notes":["utf-8 text, separated by commas: 73 readings; time from column 1 ''time (s)'' in seconds; temperature from column 2 ''temperature (C)'' in \u00b0C"],"facts":{},"burns":null,"exclusion_reason":"Another calorimeter"}');
INSERT INTO "run_details" VALUES(6,'{"inputs":{"sample":{"version":1,"name":"stopped","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"standard":"iso1928","comment":"","heat_capacity_j_per_k":null,"heat_capacity_standard_uncertainty_j_per_k":null},"periods":{"method":null,"fore_start_s":null,"fired_at_s":null,"main_end_s":null,"after_end_s":null},"calibration_id":2,"bomb_in_service":true,"file_name":"","begun":true,"software_version":"9.9","configuration":{"mains_hz":50},"fired":false,"finished_at":"2026-03-02T10:00:00+01:00","reason":"The operator pressed Abort.","notes":[],"facts":{},"burns":null,"exclusion_reason":null}');
INSERT INTO "run_details" VALUES(7,'{"inputs":{"sample":{"version":1,"name":"coal","kind":"sample","mass_g":1.0,"material":"other","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0},"standard":"iso1928","comment":"","heat_capacity_j_per_k":null,"heat_capacity_standard_uncertainty_j_per_k":null},"periods":{"method":null,"fore_start_s":null,"fired_at_s":null,"main_end_s":null,"after_end_s":null},"calibration_id":2,"bomb_in_service":true,"file_name":"","begun":false,"software_version":"","configuration":{},"fired":false,"finished_at":null,"reason":"","notes":[],"facts":{},"burns":null,"exclusion_reason":null}');
CREATE TABLE runs (
        run_id INTEGER PRIMARY KEY AUTOINCREMENT,
        created_at TEXT NOT NULL,
        name TEXT NOT NULL,
        kind TEXT NOT NULL,
        standard TEXT NOT NULL,
        operator TEXT NOT NULL,
        bomb_id INTEGER REFERENCES bombs,
        mode TEXT NOT NULL,
        simulated INTEGER NOT NULL,
        imported INTEGER NOT NULL,
        outcome TEXT,
        status TEXT NOT NULL,
        mass_g REAL NOT NULL,
        corrected_rise_k REAL,
        gross_j_per_g REAL,
        heat_capacity_j_per_k REAL,
        revision INTEGER NOT NULL,
        search_text TEXT NOT NULL);
INSERT INTO "runs" VALUES(1,'2026-03-02T10:00:00+01:00','benzoic acid','calibration','iso1928','',1,'isoperibol',1,0,'complete','final',1.0,2.64415034822044026086e+00,NULL,1.00045439147013094042e+04,4,'benzoic acid


');
INSERT INTO "runs" VALUES(2,'2026-03-02T10:00:00+01:00','benzoic acid','calibration','iso1928','',1,'isoperibol',1,0,'complete','final',1.0,2.64652829287844326699e+00,NULL,9.9955537084955340104e+03,4,'benzoic acid


');
INSERT INTO "runs" VALUES(3,'2026-03-02T10:00:00+01:00','萘','sample','iso1928','operator',1,'isoperibol',1,0,'complete','final',1.0,2.49964221515423545838e+00,2.48999441630743640414e+04,1.00000488115984226169e+04,5,'萘
operator

');
INSERT INTO "runs" VALUES(4,'2026-03-02T10:00:00+01:00','early','sample','iso1928','',1,'isoperibol',1,0,'complete','preliminary',1.0,2.50000654975694125425e+00,2.50001875268851727024e+04,1.00000488115984226169e+04,3,'early


');
INSERT INTO "runs" VALUES(5,'2026-03-02T10:00:00+01:00','file','sample','nbs7','',NULL,'isoperibol',0,1,'complete','excluded',1.0,2.49996447565811,2.2499680280922992096e+04,9000.0,1,'file

=1+1
lab.csv');
INSERT INTO "runs" VALUES(6,'2026-03-02T10:00:00+01:00','stopped','sample','iso1928','',1,'isoperibol',1,0,'aborted','stopped',1.0,NULL,NULL,NULL,2,'stopped


');
INSERT INTO "runs" VALUES(7,'2026-03-02T10:00:00+01:00','coal','sample','iso1928','',1,'isoperibol',1,0,'withdrawn','stopped',1.0,NULL,NULL,NULL,1,'coal


');
CREATE TABLE services (
        service_id INTEGER PRIMARY KEY,
        bomb_id INTEGER NOT NULL REFERENCES bombs,
        service TEXT NOT NULL);
INSERT INTO "services" VALUES(1,1,'{"on":"2026-02-01","firings":40,"work":"New seals","recertified":false,"operator":"operator"}');
CREATE TABLE settings (name TEXT PRIMARY KEY NOT NULL, value TEXT NOT NULL);
INSERT INTO "settings" VALUES('preferences','{"standard":"iso1928","unit":"MJ/kg","lab_name":"Fuel lab","hide_results":false,"watching_needs_login":false,"first_start_done":false}');
INSERT INTO "settings" VALUES('instrument','{"gain":2.5}');
CREATE INDEX changes_by_subject ON changes (subject, subject_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('bombs',1);
INSERT INTO "sqlite_sequence" VALUES('calibrations',2);
INSERT INTO "sqlite_sequence" VALUES('runs',7);
INSERT INTO "sqlite_sequence" VALUES('queue',1);
COMMIT;
