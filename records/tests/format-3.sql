-- Made-up records as format 3 stores them. Every later version must open these: never edit this file.
PRAGMA application_id = 1111703884;
PRAGMA user_version = 3;
BEGIN TRANSACTION;
CREATE TABLE attempts (
        attempt_id INTEGER PRIMARY KEY,
        run_id INTEGER NOT NULL REFERENCES runs,
        counts INTEGER NOT NULL,
        attempt TEXT NOT NULL);
INSERT INTO "attempts" VALUES(1,1,1,'{"at":"2026-12-21T09:44:43+00:00","figures":{"fore":0.3},"differs":"fore"}');
CREATE TABLE bombs (
        bomb_id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL,
        simulated INTEGER NOT NULL,
        counted_firings INTEGER NOT NULL DEFAULT 0,
        details TEXT NOT NULL);
INSERT INTO "bombs" VALUES(1,'A',0,1,'{"name":"A","certified_on":"2026-12-11","serial":"","volume_ml":350.0,"max_energy_j":33000.0,"max_oxygen_mpa":3.3,"service_days":365,"first_service_firings":1000,"service_firings":500,"earlier_firings":0,"retired":false}');
CREATE TABLE calibrations (
        calibration_id INTEGER PRIMARY KEY AUTOINCREMENT,
        bomb_id INTEGER NOT NULL REFERENCES bombs,
        mode TEXT NOT NULL,
        adopted_at TEXT NOT NULL,
        operator TEXT NOT NULL,
        last_run_id INTEGER NOT NULL,
        members TEXT NOT NULL,
        series TEXT NOT NULL);
CREATE TABLE changes (
        change_id INTEGER PRIMARY KEY,
        subject TEXT NOT NULL,
        subject_id INTEGER NOT NULL,
        change TEXT NOT NULL);
CREATE TABLE classes (class_id INTEGER PRIMARY KEY, details TEXT NOT NULL);
INSERT INTO "classes" VALUES(1797846283,'{"class_id":1797846283,"title":"Year 2","method":"dickinson","codes":{"Red":"229335","Bl\u00e5":"492047"},"teacher":"Teacher","started_at":"2026-12-21T09:44:43+00:00","ended_at":null}');
CREATE TABLE operators (name TEXT PRIMARY KEY NOT NULL, password_hash TEXT NOT NULL);
CREATE TABLE queue (
        queue_id INTEGER PRIMARY KEY AUTOINCREMENT,
        added_at TEXT NOT NULL,
        operator TEXT NOT NULL,
        inputs TEXT NOT NULL,
        run_id INTEGER REFERENCES runs);
CREATE TABLE readings (
        run_id INTEGER NOT NULL REFERENCES runs,
        time_s REAL NOT NULL,
        bucket_c REAL NOT NULL,
        jacket_c REAL,
        bucket_ohm REAL,
        jacket_ohm REAL,
        heater_duty REAL,
        PRIMARY KEY (run_id, time_s)) WITHOUT ROWID;
INSERT INTO "readings" VALUES(1,0.0,22.3,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,15.0,22.3887,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,30.0,22.4526,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,45.0,22.4913,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,60.0,22.5049,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,75.0,22.5063,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,90.0,22.5076,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,105.0,22.5088,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,120.0,22.5099,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,135.0,22.5111,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,150.0,22.5124,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,165.0,22.5137,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,180.0,22.5147,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,195.0,22.5162,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,210.0,22.5173,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,225.0,22.5186,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,240.0,22.5199,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,255.0,22.5211,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,270.0,22.5224,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,285.0,22.5237,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,300.0,22.5249,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,315.0,22.5262,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,330.0,22.5273,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,345.0,22.5286,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,360.0,22.5299,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,375.0,23.2808,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,390.0,23.8187,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,405.0,24.2042,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,420.0,24.4804,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,435.0,24.6784,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,450.0,24.82,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,465.0,24.9216,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,480.0,24.9944,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,495.0,25.0465,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,510.0,25.0838,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,525.0,25.1105,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,540.0,25.1295,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,555.0,25.1433,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,570.0,25.1531,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,585.0,25.1602,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,600.0,25.1648,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,615.0,25.1687,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,630.0,25.1712,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,645.0,25.1729,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,660.0,25.1741,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,675.0,25.1749,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,690.0,25.1756,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,705.0,25.1761,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,720.0,25.1763,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,735.0,25.1765,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,750.0,25.1765,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,765.0,25.1763,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,780.0,25.1765,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,795.0,25.1765,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,810.0,25.1763,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,825.0,25.1764,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,840.0,25.1763,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,855.0,25.1763,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,870.0,25.176,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,885.0,25.176,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,900.0,25.1759,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,915.0,25.1758,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,930.0,25.176,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,945.0,25.1757,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,960.0,25.1757,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,975.0,25.1755,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,990.0,25.1756,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1005.0,25.1755,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1020.0,25.1754,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1035.0,25.175,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1050.0,25.1751,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1065.0,25.1751,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1080.0,25.175,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1095.0,25.1748,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1110.0,25.175,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1125.0,25.1746,25.0,2500.0,2252.0,0.25);
INSERT INTO "readings" VALUES(1,1140.0,25.1745,25.0,2500.0,2252.0,0.25);
CREATE TABLE results (
        run_id INTEGER PRIMARY KEY REFERENCES runs,
        determination TEXT NOT NULL);
INSERT INTO "results" VALUES(1,'{"rise":{"rise_k":2.645187004795143,"uncertainty_k":0.00039267504348335216,"standard_uncertainty_k":0.00019798329092623882,"method":"regnault-pfaundler","fired_at_s":360.0,"main_end_s":840.0,"initial_c":22.529847619047622,"final_c":25.176309523809522,"fore_drift_k_per_min":0.004977142857143088,"after_drift_k_per_min":-0.0003371428571426066,"cooling_constant_per_min":0.001999308482908237,"fore_period_s":300.0,"after_period_s":300.0,"noise_k":0.00010207128080872387,"resolution_k":0.0001,"extrapolated":false,"warnings":[],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.004977142857143088,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.517404761904764,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51740 + 0.004977 \u00d7 2.500","value":22.529847619047622,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 21 readings from 840 to 1140 s","value":-0.0003371428571426066,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 990 s","value":25.175466666666665,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 840 s","formula":"25.17547 + -0.000337 \u00d7 -2.500","value":25.176309523809522,"unit":"\u00b0C","clause":""},{"label":"Cooling constant G","formula":"(0.004977 \u2212 -0.000337) / (25.1755 \u2212 22.5174)","value":0.001999308482908237,"unit":"1/min","clause":"ISO 1928 eq. B.8"},{"label":"Mean temperature of the main period t_m","formula":"trapezoid rule from 360 s to 840 s","value":24.927128125000007,"unit":"\u00b0C","clause":"ISO 1928 eq. B.10"},{"label":"Heat exchange \u0394t_ex","formula":"[-0.000337 + 0.001999 \u00d7 (25.1755 \u2212 24.9271)] \u00d7 8.000","value":0.0012748999667568364,"unit":"K","clause":"ISO 1928 eq. B.9"},{"label":"Corrected rise \u03b8","formula":"25.17631 \u2212 22.52985 \u2212 0.00127","value":2.645187004795143,"unit":"K","clause":"ISO 1928 eq. 2"}],"budget":[{"name":"Probe noise","standard_uncertainty":0.00015448678017877484,"unit":"K"},{"name":"Choice of periods and method","standard_uncertainty":0.0001238192967028105,"unit":"K"}]},"result":{"version":1,"standard":"iso1928","sample":{"name":"Benzoic acid","kind":"calibration","mass_g":1.0,"material":"other","certified_j_per_g":26454.0,"certified_basis":"unknown","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","soot":false,"wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0,"bomb_water_entered":false},"conditions":{"mode":"isoperibol","bomb":"A","day":"2026-12-21","day_is_of_import":false,"method":"regnault-pfaundler","initial_c":22.529847619047622,"final_c":25.176309523809522,"rise_standard_uncertainty_k":0.00019798329092623882,"bomb_in_service":true},"rise_k":2.645187004795143,"heat_capacity_j_per_k":10000.622622160772,"gross_j_per_g":null,"reported":"10001 J/K","unit":"J/K","uncertainty":3.4116515839059938,"standard_uncertainty":1.7406385632173438,"coverage_factor":1.96,"values":{"heat_capacity":{"label":"Heat capacity","value":10000.622622160772,"uncertainty":3.4116515839059938,"unit":"J/K","reported":"10001 J/K","common_uncertainty":2.2229052196842236}},"budget":[{"name":"Certificate","standard_uncertainty":1.1341353161654202,"unit":"J/K"},{"name":"Mass","standard_uncertainty":1.0000622622160773,"unit":"J/K"},{"name":"Corrected rise","standard_uncertainty":0.7485127419942544,"unit":"J/K"},{"name":"Wire","standard_uncertainty":0.3629233011729344,"unit":"J/K"},{"name":"Titration","standard_uncertainty":0.22682706323308405,"unit":"J/K"}],"working":[{"label":"Fore-period drift g_i","formula":"least-squares line of the 21 readings from 60 to 360 s","value":0.004977142857143088,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"Fore-period mean","formula":"that line at 210 s","value":22.517404761904764,"unit":"\u00b0C","clause":""},{"label":"Initial temperature t_i, at 360 s","formula":"22.51740 + 0.004977 \u00d7 2.500","value":22.529847619047622,"unit":"\u00b0C","clause":""},{"label":"After-period drift g_f","formula":"least-squares line of the 21 readings from 840 to 1140 s","value":-0.0003371428571426066,"unit":"K/min","clause":"ISO 1928 B.5.1"},{"label":"After-period mean","formula":"that line at 990 s","value":25.175466666666665,"unit":"\u00b0C","clause":""},{"label":"Final temperature t_f, at 840 s","formula":"25.17547 + -0.000337 \u00d7 -2.500","value":25.176309523809522,"unit":"\u00b0C","clause":""},{"label":"Cooling constant G","formula":"(0.004977 \u2212 -0.000337) / (25.1755 \u2212 22.5174)","value":0.001999308482908237,"unit":"1/min","clause":"ISO 1928 eq. B.8"},{"label":"Mean temperature of the main period t_m","formula":"trapezoid rule from 360 s to 840 s","value":24.927128125000007,"unit":"\u00b0C","clause":"ISO 1928 eq. B.10"},{"label":"Heat exchange \u0394t_ex","formula":"[-0.000337 + 0.001999 \u00d7 (25.1755 \u2212 24.9271)] \u00d7 8.000","value":0.0012748999667568364,"unit":"K","clause":"ISO 1928 eq. B.9"},{"label":"Corrected rise \u03b8","formula":"25.17631 \u2212 22.52985 \u2212 0.00127","value":2.645187004795143,"unit":"K","clause":"ISO 1928 eq. 2"},{"label":"Benzoic acid: shift to bomb conditions","formula":"1.1 \u00d7 (2.857143 \u2212 3) + 0.8 \u00d7 (2.857143 \u2212 3) + (\u22121.2) \u00d7 (25.17631 \u2212 25)","value":-0.48299999999999754,"unit":"J/g","clause":"9.2.2"},{"label":"Benzoic acid as burned","formula":"26454 + (\u22120.483)","value":26453.517,"unit":"J/g","clause":""},{"label":"Energy of the benzoic acid","formula":"1 \u00d7 26453.52","value":26453.517,"unit":"J","clause":"eq. 6"},{"label":"Wire, nickel-chromium","formula":"0 \u00d7 0.96","value":0.0,"unit":"J","clause":"9.6.1"},{"label":"Nitric acid","formula":"0 \u00d7 0.1 \u00d7 60","value":0.0,"unit":"J","clause":"9.6.1"},{"label":"Heat capacity","formula":"(26453.52) / 2.645187","value":10000.622622160772,"unit":"J/K","clause":"eq. 6"}],"requirements":[{"clause":"5, 6","text":"Reagents, apparatus and balances as specified","status":"not checked","found":"bombcal cannot tell; the laboratory must confirm it"},{"clause":"6.2.4","text":"Jacket constant within \u00b10.1 K","status":"met","found":"0 K span"},{"clause":"6.2.5","text":"Thermometer resolves 0.001 K","status":"met","found":"0.0001 K"},{"clause":"6.2.5","text":"Thermometer true to 0.1 K, and stable to 0.05 K in 6 months","status":"not checked","found":"bombcal cannot tell; the laboratory must confirm it"},{"clause":"8.2.1","text":"Oxygen at 2.8 to 3.2 MPa","status":"not checked","found":""},{"clause":"8.2.1, C.2","text":"Water in the bomb","status":"not checked","found":"not entered"},{"clause":"8.2, 8.3","text":"Weighed to 0.01 %, started within 0.3 K as planned, and no leak","status":"not checked","found":"bombcal cannot tell; the laboratory must confirm it"},{"clause":"8.5.1","text":"No soot or unburned sample","status":"met","found":""},{"clause":"8.6","text":"Rise by a method of Annex A or B that suits the jacket","status":"met","found":"regnault-pfaundler"},{"clause":"9.4, 10.4.1","text":"Corrected for wire, acid and any sulfur","status":"met","found":""},{"clause":"A.4, B.4.2","text":"Main period at most 10 min","status":"met","found":"8 min"},{"clause":"B.4.1","text":"Fore-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.1","text":"Steady fore-period, within 0.001 K/min","status":"met","found":"at most 0.0000694 K/min"},{"clause":"B.4.2","text":"After-period of 5 min","status":"met","found":"5 min"},{"clause":"B.4.2","text":"Steady after-period, within 0.001 K/min","status":"met","found":"at most 0.0000669 K/min"},{"clause":"C.2","text":"Final temperature from 15 to 35 \u00b0C","status":"met","found":"25.2 \u00b0C"},{"clause":"F.4","text":"Bomb''s check and certificate are current","status":"met","found":""},{"clause":"F.7.2","text":"Charge at most 100 J/ml","status":"met","found":"75.6 J/ml"},{"clause":"6.2.6, F.7.3","text":"Ignition at 6 to 24 V","status":"not checked","found":""}],"pending":[],"preliminary":false,"rejected":false,"warnings":[]},"problem":"","software_version":"0.1.0","rise_rules":"5a1821f9fc53903d"}');
CREATE TABLE run_details (
        run_id INTEGER PRIMARY KEY REFERENCES runs,
        details TEXT NOT NULL);
INSERT INTO "run_details" VALUES(1,'{"inputs":{"sample":{"version":1,"name":"Benzoic acid","kind":"calibration","mass_g":1.0,"material":"other","certified_j_per_g":26454.0,"certified_basis":"unknown","certified_uncertainty_j_per_g":6.0,"formula":"","aid_g":0.0,"tape_g":0.0,"capsule_g":0.0,"cotton_g":0.0,"cotton_j_per_g":17500.0,"wire":"nickel-chromium","bomb_volume_ml":350.0,"bomb_water_ml":1.0,"total_mass_basis":false,"crucible":"unknown","soot":false,"wire_burned_mm":0.0,"titrant_ml":0.0,"titrant_mol_per_l":0.1,"sulfur_percent":0.0,"moisture_percent":0.0,"analysis_basis":"dry","brass_kg":0.0,"bomb_water_entered":false},"standard":"iso1928","comment":"","heat_capacity_j_per_k":null,"heat_capacity_standard_uncertainty_j_per_k":null,"rise_k":null},"periods":{"method":null,"fore_start_s":60.0,"fired_at_s":360.0,"main_end_s":840.0,"after_end_s":null,"known":null},"calibration_id":null,"bomb_in_service":true,"file_name":"","begun":true,"software_version":"9.9","configuration":{"mains_hz":50},"fired":true,"finished_at":"2026-12-21T09:44:43+00:00","reason":"","notes":[],"facts":{},"burns":null,"exclusion_reason":null,"cut_short":false,"given_conditions":null,"shared_curve":null,"own_calibration":null,"borrowed":{}}');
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
        search_text TEXT NOT NULL, sample_id INTEGER NOT NULL DEFAULT 0, paired_by_name INTEGER NOT NULL DEFAULT 0, class_id INTEGER NOT NULL DEFAULT 0, class_group TEXT NOT NULL DEFAULT '');
INSERT INTO "runs" VALUES(1,'2026-12-21T09:44:43+00:00','Benzoic acid','calibration','iso1928','Blå',1,'isoperibol',0,0,'complete','final',1.0,2.64518700479514290435e+00,NULL,1.00006226221607721525e+04,3,'benzoic acid
blå

',1,0,1797846283,'Blå');
CREATE TABLE services (
        service_id INTEGER PRIMARY KEY,
        bomb_id INTEGER NOT NULL REFERENCES bombs,
        service TEXT NOT NULL);
CREATE TABLE settings (name TEXT PRIMARY KEY NOT NULL, value TEXT NOT NULL);
CREATE INDEX changes_by_subject ON changes (subject, subject_id);
CREATE INDEX runs_by_sample ON runs (sample_id);
CREATE INDEX runs_by_class ON runs (class_id, class_group);
CREATE INDEX attempts_by_run ON attempts (run_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('bombs',1);
INSERT INTO "sqlite_sequence" VALUES('runs',1);
COMMIT;
