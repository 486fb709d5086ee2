BEGIN TRANSACTION;
CREATE TABLE account (
	party VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	operated BOOLEAN NOT NULL,
	PRIMARY KEY (party, registry_name)
);
INSERT INTO "account" VALUES('HOUSE','mts','HOUSE',1);
INSERT INTO "account" VALUES('ALDER','mts','ALDER',1);
INSERT INTO "account" VALUES('BEECH','mts','BEECH',1);
INSERT INTO "account" VALUES('CEDAR','mts','CEDAR',1);
INSERT INTO "account" VALUES('DAMSON','mts','DAMSON',1);
INSERT INTO "account" VALUES('ELM','mts','ELM',0);
INSERT INTO "account" VALUES('FIR','mts','FIR',0);
INSERT INTO "account" VALUES('OAK','mts','OAK',1);
CREATE TABLE alarm (
	"key" VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	text VARCHAR NOT NULL,
	command VARCHAR NOT NULL,
	raised_at DATETIME NOT NULL,
	post_after DATETIME,
	PRIMARY KEY ("key")
);
INSERT INTO "alarm" VALUES('condition set_aside M2 0892a10ece1f933e','set_aside','M2: Set aside: 50 x CCA 2024 from STRANGER to HOUSE in mts. No confirmed tender matches it.','delivery movement return M2 --reason REASON','2026-01-29 16:00:00.000000',NULL);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE approval (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	details TEXT NOT NULL,
	summary VARCHAR NOT NULL,
	requested_by VARCHAR NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('requested', 'approved', 'declined'))
);
INSERT INTO "approval" VALUES(1,'approved','outcome','X1','{"reason":"","reference":"7010","status":"recorded"}','X1 (1,000 x CCA 2025 from ALDER to HOUSE in mts) is recorded as 7010.','maker');
INSERT INTO "approval" VALUES(2,'requested','outcome','X2','{"reason":"","reference":"7002","status":"recorded"}','X2 (1,000 x CCA 2025 from BEECH to HOUSE in mts) is recorded as 7002.','maker');
INSERT INTO "approval" VALUES(3,'declined','outcome','X3','{"reason":"","reference":"7030","status":"recorded"}','X3 (1,000 x CCA 2025 from CEDAR to HOUSE in mts) is recorded as 7030.','maker');
INSERT INTO "approval" VALUES(4,'requested','dismiss','M2','{"price_cents":0,"reason":"our own purchase"}','Take no action on M2 (50 x CCA 2024). Reason: our own purchase','maker');
CREATE TABLE contact (
	registry_name VARCHAR NOT NULL,
	outage VARCHAR NOT NULL,
	trouble VARCHAR NOT NULL,
	breaks TEXT NOT NULL,
	failures INTEGER NOT NULL,
	back_off_until DATETIME,
	retry_after DATETIME,
	read_until DATETIME,
	PRIMARY KEY (registry_name)
);
INSERT INTO "contact" VALUES('mts','','','{}',0,NULL,NULL,'2026-01-29 16:00:00.000000');
CREATE TABLE edition (
	id INTEGER NOT NULL,
	label VARCHAR NOT NULL,
	dated VARCHAR,
	digest VARCHAR NOT NULL,
	issuances TEXT NOT NULL,
	imported_at DATETIME NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE event (
	seq BIGINT NOT NULL,
	at DATETIME NOT NULL,
	actor VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	obligation_id INTEGER,
	action VARCHAR NOT NULL,
	state VARCHAR,
	text TEXT NOT NULL,
	evidence TEXT NOT NULL,
	hash VARCHAR NOT NULL,
	PRIMARY KEY (seq)
);
INSERT INTO "event" VALUES(1,'2026-01-27 23:30:00.000000','maker','desk',NULL,'init',NULL,'The sandbox desk C4A789 was made.','{}','4a5728b36eaa4d6aab557d58885928a472f5bf1cd7487dba07576b244dcfd7ea');
INSERT INTO "event" VALUES(2,'2026-01-27 23:30:00.000000','maker','accounts',NULL,'set_account',NULL,'HOUSE''s mts account is HOUSE.','{"account":{"account":"HOUSE","operated":true,"party":"HOUSE","registry_name":"mts"},"digest":"3e7ad3623eae97612ef99c720f5cc4c8fe2b06b95222225127299513401349c5","file":"file-1.csv"}','7683dab5247bbedd3bf0487d66dec126f3fb397e862527c7272fb0deb8cb4a8e');
INSERT INTO "event" VALUES(3,'2026-01-27 23:30:00.000000','maker','accounts',NULL,'set_account',NULL,'ALDER''s mts account is ALDER.','{"account":{"account":"ALDER","operated":true,"party":"ALDER","registry_name":"mts"},"digest":"3e7ad3623eae97612ef99c720f5cc4c8fe2b06b95222225127299513401349c5","file":"file-1.csv"}','f7c71099d0ad6f3d0a608b483cc50e88f8b4008f1a31202f7db182a0228c8697');
INSERT INTO "event" VALUES(4,'2026-01-27 23:30:00.000000','maker','accounts',NULL,'set_account',NULL,'BEECH''s mts account is BEECH.','{"account":{"account":"BEECH","operated":true,"party":"BEECH","registry_name":"mts"},"digest":"3e7ad3623eae97612ef99c720f5cc4c8fe2b06b95222225127299513401349c5","file":"file-1.csv"}','8d78ecae06e1c56aa9cc757e01ebdb98b4347a7d5d026620d380e43682cd3205');
INSERT INTO "event" VALUES(5,'2026-01-27 23:30:00.000000','maker','accounts',NULL,'set_account',NULL,'CEDAR''s mts account is CEDAR.','{"account":{"account":"CEDAR","operated":true,"party":"CEDAR","registry_name":"mts"},"digest":"3e7ad3623eae97612ef99c720f5cc4c8fe2b06b95222225127299513401349c5","file":"file-1.csv"}','a477142d0e07e85059e5d9843426fa339788b627944f85efdb4164685bfcb49b');
INSERT INTO "event" VALUES(6,'2026-01-27 23:30:00.000000','maker','accounts',NULL,'set_account',NULL,'DAMSON''s mts account is DAMSON.','{"account":{"account":"DAMSON","operated":true,"party":"DAMSON","registry_name":"mts"},"digest":"3e7ad3623eae97612ef99c720f5cc4c8fe2b06b95222225127299513401349c5","file":"file-1.csv"}','665f85d3c7f77425b3ec95cc3e9756a53d767ffc5fa93e929ef20dfb78321989');
INSERT INTO "event" VALUES(7,'2026-01-27 23:30:00.000000','maker','accounts',NULL,'set_account',NULL,'ELM''s mts account is ELM, which it operates itself.','{"account":{"account":"ELM","operated":false,"party":"ELM","registry_name":"mts"},"digest":"3e7ad3623eae97612ef99c720f5cc4c8fe2b06b95222225127299513401349c5","file":"file-1.csv"}','46287b40849d4e077e4e351b96f0b2b97b5fcc268cbef8882a8e963aa6f56d83');
INSERT INTO "event" VALUES(8,'2026-01-27 23:30:00.000000','maker','accounts',NULL,'set_account',NULL,'FIR''s mts account is FIR, which it operates itself.','{"account":{"account":"FIR","operated":false,"party":"FIR","registry_name":"mts"},"digest":"3e7ad3623eae97612ef99c720f5cc4c8fe2b06b95222225127299513401349c5","file":"file-1.csv"}','4b7a10b76a31b96c7064b32ee36e9d2d22ef00d7dd7fe8df139bcfe1202266ca');
INSERT INTO "event" VALUES(9,'2026-01-27 23:30:00.000000','maker','accounts',NULL,'set_account',NULL,'OAK''s mts account is OAK.','{"account":{"account":"OAK","operated":true,"party":"OAK","registry_name":"mts"},"digest":"3e7ad3623eae97612ef99c720f5cc4c8fe2b06b95222225127299513401349c5","file":"file-1.csv"}','b3512e5d7ebd25b5deed5c4447f3888b6326feace90adc94ad4dc3a792e49d5e');
INSERT INTO "event" VALUES(10,'2026-01-27 23:30:00.000000','maker','E1',NULL,'create','waiting','CB6 2026-01 has positions.','{"facts":{"deadlines":{},"expiry":"CB6 2026-01","fallback":null,"lot_size":0,"price_cents":0}}','38e42ebdfb4e22d657e869db9dd9acd3093eaa8781fba5dd9c6b575cfd45ac05');
INSERT INTO "event" VALUES(11,'2026-01-27 23:30:00.000000','maker','E1',NULL,'import_positions',NULL,'7 positions in CB6 2026-01.','{"digest":"f5c64bb261789ec06b797689c14d9b6a9803092b5cc10a05190d4d26e2ac07c3","file":"file-2.csv"}','dbeece69b863a6eb7796563096a48bdf299fbf159cbcb3b7d83306ff4818517c');
INSERT INTO "event" VALUES(12,'2026-01-27 23:30:00.000000','maker','E1',NULL,'import_prices',NULL,'CB6 2026-01: settlement_price 30.00.','{"digest":"7ca6329145e7825b832123c6ee1f3d3029627853109e3b94b58f62dfcdad0e0f","file":"file-3.csv"}','e39e94274bb7b423e4ffeb9c1065acb7b9602b6c288a0e7d5a2489b4f5c0396c');
INSERT INTO "event" VALUES(13,'2026-01-27 23:30:00.000000','maker','mts',NULL,'import_holdings',NULL,'Holdings of 4 accounts as of Tue 2026-01-27 17:00 EST.','{"digest":"4ee825e854d704ebf96ce82208e2d6b231b88c8ebfd019b8b9fa5809ae14eea2","file":"file-4.csv"}','98b8cafcec2deb58940246671cf549e68ef717ad220c188a6c249302ec4a5847');
INSERT INTO "event" VALUES(14,'2026-01-27 23:30:00.000000','maker','E1',NULL,'open','open','CB6 2026-01 opened: 6 lots at $30.00.','{"assumed":["The registry fallback filed for CAL, CAM and CAN is assumed to hold for later California allowance contracts.","California ''up to'' contracts after vintage 2015 are assumed to have options, as the filed ones do.","The delivery timetable''s clock times and its cut-off are assumed."],"facts":{"deadlines":{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"},"expiry":"CB6 2026-01","fallback":null,"lot_size":1000,"price_cents":3000},"position_files":{"CB6":"f5c64bb261789ec06b797689c14d9b6a9803092b5cc10a05190d4d26e2ac07c3"}}','0a732216aa675c41754dc383733ba0a00e21d044fdfbcf3ca0544bf6a3ccf59b');
INSERT INTO "event" VALUES(15,'2026-01-27 23:30:00.000000','maker','O1',1,'create','awaiting_tender','ALDER sells 1 lot of CB6 2026-01: 1,000 for $30,000.00.','{"facts":{"amount_cents":3000000,"expiry_id":1,"lots":1,"party":"ALDER","quantity":1000,"side":"seller"}}','fd72ba873c4ab94920f42acc4d0f2d5d4a7681eb5bd7a4afdd1dfe0afb05e3ed');
INSERT INTO "event" VALUES(16,'2026-01-27 23:30:00.000000','maker','O2',2,'create','awaiting_tender','BEECH sells 1 lot of CB6 2026-01: 1,000 for $30,000.00.','{"facts":{"amount_cents":3000000,"expiry_id":1,"lots":1,"party":"BEECH","quantity":1000,"side":"seller"}}','79e489edfc7d975f19704f6667e7ab88fd5cb2c60ffdcf35ad8a8cee4e03b139');
INSERT INTO "event" VALUES(17,'2026-01-27 23:30:00.000000','maker','O3',3,'create','awaiting_tender','CEDAR sells 1 lot of CB6 2026-01: 1,000 for $30,000.00.','{"facts":{"amount_cents":3000000,"expiry_id":1,"lots":1,"party":"CEDAR","quantity":1000,"side":"seller"}}','c5fd2abfdf14260fca02270331e1076cd684f77bb37970e87b35b1eca3eed83e');
INSERT INTO "event" VALUES(18,'2026-01-27 23:30:00.000000','maker','O4',4,'create','awaiting_tender','DAMSON sells 1 lot of CB6 2026-01: 1,000 for $30,000.00.','{"facts":{"amount_cents":3000000,"expiry_id":1,"lots":1,"party":"DAMSON","quantity":1000,"side":"seller"}}','b2185d3419cab1404a0e20af5401ed0a5f860d7742b56ed40e6ace310cf0bebc');
INSERT INTO "event" VALUES(19,'2026-01-27 23:30:00.000000','maker','O5',5,'create','awaiting_tender','ELM sells 1 lot of CB6 2026-01: 1,000 for $30,000.00.','{"facts":{"amount_cents":3000000,"expiry_id":1,"lots":1,"party":"ELM","quantity":1000,"side":"seller"}}','a606c346ea453e9f3f019e5dc6212a319628d0faa257fb11d45301433365cbcf');
INSERT INTO "event" VALUES(20,'2026-01-27 23:30:00.000000','maker','O6',6,'create','awaiting_tender','FIR sells 1 lot of CB6 2026-01: 1,000 for $30,000.00.','{"facts":{"amount_cents":3000000,"expiry_id":1,"lots":1,"party":"FIR","quantity":1000,"side":"seller"}}','e252a42a6fbbe30ff62a4f6b7c3da255e6792b061a0af1c561cb7084c2db22a8');
INSERT INTO "event" VALUES(21,'2026-01-27 23:30:00.000000','maker','O7',7,'create','invoiced','OAK buys 6 lots of CB6 2026-01: 6,000 for $180,000.00.','{"facts":{"amount_cents":18000000,"expiry_id":1,"lots":6,"party":"OAK","quantity":6000,"side":"buyer"}}','deba170bcf77612ab8570502cd660eb420ecb80a258f5003841a889e7f15b822');
INSERT INTO "event" VALUES(22,'2026-01-28 15:00:00.000000','maker','T1',1,'create','submitted','ALDER tendered 1,000 for CB6 2026-01. All checks passed.','{"digest":"6c986f1a33eafeb1a6b319778e2f158ceb64f89ec42b85c84ecd5ccd44c8a035","facts":{"accounts":{"mts":"ALDER"},"blocks":["1,000 x CCA 2025"],"by":"maker","party":"ALDER"},"file":"file-5.csv","rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','be2255b7de92c0ba619d8b2479167f3fca1c796aa8edc3aa297208f0ca703ba1');
INSERT INTO "event" VALUES(23,'2026-01-28 15:00:00.000000','maker','T2',2,'create','submitted','BEECH tendered 1,000 for CB6 2026-01. All checks passed.','{"digest":"6c986f1a33eafeb1a6b319778e2f158ceb64f89ec42b85c84ecd5ccd44c8a035","facts":{"accounts":{"mts":"BEECH"},"blocks":["1,000 x CCA 2025"],"by":"maker","party":"BEECH"},"file":"file-5.csv","rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','913f1817c3dbec070485ad52e4f52c2512189c1aba7e90b98025cd1283f30cad');
INSERT INTO "event" VALUES(24,'2026-01-28 15:00:00.000000','maker','T3',3,'create','submitted','CEDAR tendered 1,000 for CB6 2026-01. All checks passed.','{"digest":"6c986f1a33eafeb1a6b319778e2f158ceb64f89ec42b85c84ecd5ccd44c8a035","facts":{"accounts":{"mts":"CEDAR"},"blocks":["1,000 x CCA 2025"],"by":"maker","party":"CEDAR"},"file":"file-5.csv","rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','8b1b2b603dbca8cebd8af08f68e67a97211a5b4a6fd66f7914ae3f5dfa691198');
INSERT INTO "event" VALUES(25,'2026-01-28 15:00:00.000000','maker','T4',4,'create','submitted','DAMSON tendered 1,000 for CB6 2026-01. All checks passed.','{"digest":"6c986f1a33eafeb1a6b319778e2f158ceb64f89ec42b85c84ecd5ccd44c8a035","facts":{"accounts":{"mts":"DAMSON"},"blocks":["1,000 x CCA 2025"],"by":"maker","party":"DAMSON"},"file":"file-5.csv","rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','bdbae6a745503c3c51a30fffe4979807652fd954c650db1124187acbeb5b04f9');
INSERT INTO "event" VALUES(26,'2026-01-28 15:00:00.000000','maker','T5',5,'create','submitted','ELM tendered 1,000 for CB6 2026-01. All checks passed.','{"digest":"6c986f1a33eafeb1a6b319778e2f158ceb64f89ec42b85c84ecd5ccd44c8a035","facts":{"accounts":{"mts":"ELM"},"blocks":["1,000 x CCA 2025"],"by":"maker","party":"ELM"},"file":"file-5.csv","rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','88492dda631e6bf3fdb885f6c2bd9de22c01e741181e0eb63a220646f0539c11');
INSERT INTO "event" VALUES(27,'2026-01-28 15:00:00.000000','maker','T6',6,'create','submitted','FIR tendered 1,000 for CB6 2026-01. All checks passed.','{"digest":"6c986f1a33eafeb1a6b319778e2f158ceb64f89ec42b85c84ecd5ccd44c8a035","facts":{"accounts":{"mts":"FIR"},"blocks":["1,000 x CCA 2025"],"by":"maker","party":"FIR"},"file":"file-5.csv","rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','9effc87bca142861e8410a9001efb3f534cb69136c6eba61f713208c66be94a3');
INSERT INTO "event" VALUES(28,'2026-01-28 15:00:00.000000','maker','O1',1,'tender','tendered','All 1,000 are tendered.','{}','814512d05a2f7e8d9e2046018d9cd0b279d04e71893569ec55453e2f029507a9');
INSERT INTO "event" VALUES(29,'2026-01-28 15:00:00.000000','maker','O2',2,'tender','tendered','All 1,000 are tendered.','{}','1d8c8a6d798f50c68fad77b05538aa7b2e4727cfb9ef7ab61bd694ef11ff385b');
INSERT INTO "event" VALUES(30,'2026-01-28 15:00:00.000000','maker','O3',3,'tender','tendered','All 1,000 are tendered.','{}','4c00bf5df98ed380c638b2679287c3ec2dbf8be6b57c63e65a37fe156b1adfef');
INSERT INTO "event" VALUES(31,'2026-01-28 15:00:00.000000','maker','O4',4,'tender','tendered','All 1,000 are tendered.','{}','d52e4f6476a0fd9038f10ab80f665f2e5bfdf7462c7b31ab9938eabb56658f84');
INSERT INTO "event" VALUES(32,'2026-01-28 15:00:00.000000','maker','O5',5,'tender','tendered','All 1,000 are tendered.','{}','4594010ba77844ebc78a06c4e48fb832116252f788e4a84dff23f0b09df4860f');
INSERT INTO "event" VALUES(33,'2026-01-28 15:00:00.000000','maker','O6',6,'tender','tendered','All 1,000 are tendered.','{}','fd2bd8202d5d45a032c0ab58e2f57e341e3a5a28d86978225e50a56c6ac08d83');
INSERT INTO "event" VALUES(34,'2026-01-28 15:00:00.000000','checker','T1',1,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','f74eda8453bb14d253d34089196bd19171909751713df2844b660fea9706b61b');
INSERT INTO "event" VALUES(35,'2026-01-28 15:00:00.000000','checker','X1',1,'create','planned','Collect T1: 1,000 from ALDER to HOUSE in mts.','{"facts":{"blocks":["1,000 x CCA 2025"],"leg":"collect","receiver":"HOUSE","reference":"C4A789-CB6-2026-01-X1-dba0c7","registry":"mts","sender":"ALDER"}}','a2f5fdb464d0c786f5c27310e9905e1388504fde18f98c86ccf8316115b006e9');
INSERT INTO "event" VALUES(36,'2026-01-28 15:00:00.000000','checker','T2',2,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','c3a25b8d021eb91d05a1828afd9ab420aa31d0bf08da475e265f8064a391ec8c');
INSERT INTO "event" VALUES(37,'2026-01-28 15:00:00.000000','checker','X2',2,'create','planned','Collect T2: 1,000 from BEECH to HOUSE in mts.','{"facts":{"blocks":["1,000 x CCA 2025"],"leg":"collect","receiver":"HOUSE","reference":"C4A789-CB6-2026-01-X2-77600d","registry":"mts","sender":"BEECH"}}','b3b4c50bedb441d8043e9aaddea4bc3a4866e1efd3b31bef3000f440d387a3f0');
INSERT INTO "event" VALUES(38,'2026-01-28 15:00:00.000000','checker','T3',3,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','031770112a9ee37240754005fef1ca8bd3e494d3b72bebb5127acf28ec9c1072');
INSERT INTO "event" VALUES(39,'2026-01-28 15:00:00.000000','checker','X3',3,'create','planned','Collect T3: 1,000 from CEDAR to HOUSE in mts.','{"facts":{"blocks":["1,000 x CCA 2025"],"leg":"collect","receiver":"HOUSE","reference":"C4A789-CB6-2026-01-X3-a64831","registry":"mts","sender":"CEDAR"}}','a0a0d3236120ecc0fba7d00dcba90bd575ebc2c02acdce5f03f6cb9b80c2c2ef');
INSERT INTO "event" VALUES(40,'2026-01-28 15:00:00.000000','checker','T4',4,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','d4f7d07e5b175391ef508abc0b5240703c555f52c27977bc73d52903634d343b');
INSERT INTO "event" VALUES(41,'2026-01-28 15:00:00.000000','checker','X4',4,'create','planned','Collect T4: 1,000 from DAMSON to HOUSE in mts.','{"facts":{"blocks":["1,000 x CCA 2025"],"leg":"collect","receiver":"HOUSE","reference":"C4A789-CB6-2026-01-X4-626781","registry":"mts","sender":"DAMSON"}}','e3d537519c8e96091c21dd137f1478b043d9b3d6099ce2a05082c8ab20cfd70a');
INSERT INTO "event" VALUES(42,'2026-01-28 15:00:00.000000','checker','T5',5,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','8d2d03fd93ac69de5d603feee244cc397c682b0fe4e8658c66d53f89bd4a2de0');
INSERT INTO "event" VALUES(43,'2026-01-28 15:00:00.000000','checker','X5',5,'create','awaited','Collect T5: 1,000 from ELM to HOUSE in mts.','{"facts":{"blocks":["1,000 x CCA 2025"],"leg":"collect","receiver":"HOUSE","reference":null,"registry":"mts","sender":"ELM"}}','572d071cded826df9860881245297085616788e8de55a0e20f4879e2cc168c8e');
INSERT INTO "event" VALUES(44,'2026-01-28 15:00:00.000000','checker','T6',6,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','04b0683215e6a27c999bd7f1e882185b378ee62eccb01434fab14f1cc3d57ec2');
INSERT INTO "event" VALUES(45,'2026-01-28 15:00:00.000000','checker','X6',6,'create','awaited','Collect T6: 1,000 from FIR to HOUSE in mts.','{"facts":{"blocks":["1,000 x CCA 2025"],"leg":"collect","receiver":"HOUSE","reference":null,"registry":"mts","sender":"FIR"}}','87fde047427cdaf57bd902543bddcf4efaf9c6fc8cedb9cb0992bc52f30fec09');
INSERT INTO "event" VALUES(46,'2026-01-28 15:00:00.000000','checker','O1',1,'confirm','confirmed','All 1,000 are confirmed.','{}','97888ef2eb890068e6f9b1aa0684af5b2798c2aab2d3c067172d4d51762659e8');
INSERT INTO "event" VALUES(47,'2026-01-28 15:00:00.000000','checker','O2',2,'confirm','confirmed','All 1,000 are confirmed.','{}','f1b9ab2b609ab5001cd0bb1b63f69fd8fb18da85370f83d695f35b4f0318acf9');
INSERT INTO "event" VALUES(48,'2026-01-28 15:00:00.000000','checker','O3',3,'confirm','confirmed','All 1,000 are confirmed.','{}','298dce91dba32dcca294bfe74bc2f1e5dc3b8ee12e111d1f1268857eee11a432');
INSERT INTO "event" VALUES(49,'2026-01-28 15:00:00.000000','checker','O4',4,'confirm','confirmed','All 1,000 are confirmed.','{}','a1ce0b9bf3491ec4de96cd5d9af09ede83462a348f52b7922f969428c2e092a2');
INSERT INTO "event" VALUES(50,'2026-01-28 15:00:00.000000','checker','O5',5,'confirm','confirmed','All 1,000 are confirmed.','{}','d55d678d7651ebe39c7a3d0a5fb0bae5e06c04dd21c27d645a1693c3edb04f46');
INSERT INTO "event" VALUES(51,'2026-01-28 15:00:00.000000','checker','O6',6,'confirm','confirmed','All 1,000 are confirmed.','{}','2b7c0d436c227a3c9cccdda1eb47e41563db33bf603c1d4fa23f7d212a6acee7');
INSERT INTO "event" VALUES(52,'2026-01-29 15:00:00.000000','maker','X1',1,'send','sending','Sending as C4A789-CB6-2026-01-X1-dba0c7, attempt 1.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','4c881426384b0f9ea6ef1167c14db49c189065c20ddaa66ed8689e5f1a499179');
INSERT INTO "event" VALUES(53,'2026-01-29 15:00:00.000000','maker','X2',2,'send','sending','Sending as C4A789-CB6-2026-01-X2-77600d, attempt 1.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','0084887123a90b3d22051c82ed653def07785f19a39065de8eb152a76e2e8ccf');
INSERT INTO "event" VALUES(54,'2026-01-29 15:00:00.000000','maker','X3',3,'send','sending','Sending as C4A789-CB6-2026-01-X3-a64831, attempt 1.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','f4534b59c64ad3e1c361b8d965979b53ac9928a2393e24276db7a03c0e4d90e8');
INSERT INTO "event" VALUES(55,'2026-01-29 15:00:00.000000','maker','X4',4,'send','sending','Sending as C4A789-CB6-2026-01-X4-626781, attempt 1.','{"rule":"CCA of vintage 2026 or earlier, or the registry''s earliest vintage if it has no 2026. [ICE''s product pages]"}','f0cdc46b78ac916ac6322e21eb7ec36001fac57c479431dddd378c08266fc39c');
INSERT INTO "event" VALUES(56,'2026-01-29 15:00:00.000000','maker','X1',1,'acknowledge','pending','mts holds it as S1, waiting for the operator.','{"registry_reference":"S1"}','3fa021fe1e18efb1b9658875936551296117c3aeed8213781d3167be07eca779');
INSERT INTO "event" VALUES(57,'2026-01-29 15:00:00.000000','maker','X2',2,'acknowledge','pending','mts holds it as S2, waiting for the operator.','{"registry_reference":"S2"}','fca4acd854086894875fde676bebad487c812a881e7441a4616a6e56dc3d5596');
INSERT INTO "event" VALUES(58,'2026-01-29 15:00:00.000000','maker','X3',3,'acknowledge','pending','mts holds it as S3, waiting for the operator.','{"registry_reference":"S3"}','d792f55836197e326d196ad9607a8395f871813d08fa5570fd6c7ae03b37bc28');
INSERT INTO "event" VALUES(59,'2026-01-29 15:00:00.000000','maker','X4',4,'acknowledge','pending','mts holds it as S4, waiting for the operator.','{"registry_reference":"S4"}','a2676b96d25e14f8dd93d6ad8629e24411946068895c331cf2af673edcae3f74');
INSERT INTO "event" VALUES(60,'2026-01-29 15:00:00.000000','maker','A1',NULL,'create','requested','Requested: X1 (1,000 x CCA 2025 from ALDER to HOUSE in mts) is recorded as 7010.','{"facts":{"by":"maker","details":{"reason":"","reference":"7010","status":"recorded"},"kind":"outcome","subject":"X1"}}','5fc15d6a6aabe7c0de61ae2ae817663a69b1f10a0f626ec53b9d3f03da5e9aca');
INSERT INTO "event" VALUES(61,'2026-01-29 15:00:00.000000','checker','A1',NULL,'approve','approved','Approved; maker asked for it.','{}','b5e7645e5354a77667a895021d709fabb0a47e88b1d92432ae5337f5983bf42d');
INSERT INTO "event" VALUES(62,'2026-01-29 15:00:00.000000','checker','X1',1,'record','recorded','mts recorded it as 7010.','{"registry_reference":"7010"}','b823f672eca779098041d4141290a280e3bcb982eb608b4cd378b9c495937ff9');
INSERT INTO "event" VALUES(63,'2026-01-29 15:00:00.000000','checker','X1',1,'attest',NULL,'maker reported that, and checker confirmed it (A1).','{}','e1c13628f0b6520db52df271cde9c5377705e4f30f13871e891bc8d6bd27c7b4');
INSERT INTO "event" VALUES(64,'2026-01-29 15:00:00.000000','checker','O1',1,'collect','at_house','All 1,000 are with the house.','{}','c93dae227fdbea9d81772efd07761e1b017899180c21cb9d2bf2008a3133e883');
INSERT INTO "event" VALUES(65,'2026-01-29 15:00:00.000000','maker','A2',NULL,'create','requested','Requested: X2 (1,000 x CCA 2025 from BEECH to HOUSE in mts) is recorded as 7002.','{"facts":{"by":"maker","details":{"reason":"","reference":"7002","status":"recorded"},"kind":"outcome","subject":"X2"}}','531538a5faff04e6a158c0051ae2a98556526df270284011f51119f8691fffa7');
INSERT INTO "event" VALUES(66,'2026-01-29 15:00:00.000000','maker','A3',NULL,'create','requested','Requested: X3 (1,000 x CCA 2025 from CEDAR to HOUSE in mts) is recorded as 7030.','{"facts":{"by":"maker","details":{"reason":"","reference":"7030","status":"recorded"},"kind":"outcome","subject":"X3"}}','3ec27d4a4d002e4eea306bfd08acdc1c5d7ede3780b3e2ba9cfdb460ff252fb0');
INSERT INTO "event" VALUES(67,'2026-01-29 15:00:00.000000','checker','A3',NULL,'decline','declined','Declined: the number is 7003','{}','e68a03500bbcc34eef7d04fd4874cb5d14b8e340cc25340d118310312d29c38c');
INSERT INTO "event" VALUES(68,'2026-01-29 16:00:00.000000','maker','mts',NULL,'import_transactions',NULL,'7005 came from ELM.','{"digest":"e7ce36ac3d296d752589f110e609d474e7ae234b3e30b450ed7a42bb0e3c2da9","file":"file-6.csv"}','6d757b2d9ab4b1e001c2bc59ca39da75cb885819f57fb8761b52a8984dc92c45');
INSERT INTO "event" VALUES(69,'2026-01-29 16:00:00.000000','maker','mts',NULL,'import_transactions',NULL,'7009 came from STRANGER.','{"digest":"e7ce36ac3d296d752589f110e609d474e7ae234b3e30b450ed7a42bb0e3c2da9","file":"file-6.csv"}','d08618476d5fe922de831e82bfa00f77863331f2a1723c046f7b342c0ffafac2');
INSERT INTO "event" VALUES(70,'2026-01-29 16:00:00.000000','maker','M1',NULL,'create','set_aside','mts shows S5, recorded: 1,000 x CCA 2025 from ELM to HOUSE.','{"facts":{"blocks":["1,000 x CCA 2025"],"receiver":"HOUSE","registry":"mts","registry_id":"S5","sender":"ELM"},"registry_reference":"S5"}','4c4ebea8a8b3a57e99d81b078c2da5861cd5e0e0388a7ea8b10ce8a9087783fd');
INSERT INTO "event" VALUES(71,'2026-01-29 16:00:00.000000','maker','M2',NULL,'create','set_aside','mts shows S6, recorded: 50 x CCA 2024 from STRANGER to HOUSE.','{"facts":{"blocks":["50 x CCA 2024"],"receiver":"HOUSE","registry":"mts","registry_id":"S6","sender":"STRANGER"},"registry_reference":"S6"}','bcc6be03839d18722dfa062f9493e53c638977b9887749367b5329189cfeb767');
INSERT INTO "event" VALUES(72,'2026-01-29 16:00:00.000000','maker','X5',5,'record','recorded','mts recorded it as 7005 (M1).','{"registry_reference":"7005"}','fa5ecf49de3de0dd893209d0d6b4b498499c4a63c629e9f71daee04d470884bd');
INSERT INTO "event" VALUES(73,'2026-01-29 16:00:00.000000','maker','M1',NULL,'match','matched','All of it is accounted for.','{}','fcfd95d93c6899f47f9fa975a7f8772c9a8ba785de875375c69d533ed840ccea');
INSERT INTO "event" VALUES(74,'2026-01-29 16:00:00.000000','maker','T1',1,'deliver','delivered','1,000 of 1,000 reached the house, by X1.','{}','c479a4c4689a0d820c6ac6d2ba0a01b091baee353a1f0b41667a9fed5349e0c5');
INSERT INTO "event" VALUES(75,'2026-01-29 16:00:00.000000','maker','T5',5,'deliver','delivered','1,000 of 1,000 reached the house, by X5.','{}','961a60510adefffacef397e47fa4674c9f44da3f0600414dfeb564bd874d483b');
INSERT INTO "event" VALUES(76,'2026-01-29 16:00:00.000000','maker','O5',5,'collect','at_house','All 1,000 are with the house.','{}','f85067cec850a0692ae3ab2b344065eeb2e39947df6adfb208a08311699052ab');
INSERT INTO "event" VALUES(77,'2026-01-29 16:00:00.000000','maker','M2',NULL,'alarm',NULL,'Alarm: M2: Set aside: 50 x CCA 2024 from STRANGER to HOUSE in mts. No confirmed tender matches it.','{"command":"delivery movement return M2 --reason REASON","kind":"set_aside"}','a7283ab4c825100f2f7be98fc8a9913597ea1a268171e2ef685fdb37c44ce715');
INSERT INTO "event" VALUES(78,'2026-01-29 16:00:00.000000','maker','A4',NULL,'create','requested','Requested: Take no action on M2 (50 x CCA 2024). Reason: our own purchase','{"facts":{"by":"maker","details":{"price_cents":0,"reason":"our own purchase"},"kind":"dismiss","subject":"M2"}}','1b132ecf85da42862936b62f7704830f80f00daac228ab611c7a7cca43fffe08');
INSERT INTO "event" VALUES(79,'2026-01-29 16:00:00.000000','maker','mts',NULL,'import_transactions',NULL,'7006 came from FIR.','{"digest":"a25dcb9ccd7fd1eecb231f84a01f6e405aa89ffd85b2d2a153bcd5bf6924932f","file":"file-7.csv"}','0191edb73349ad627a7678d429e0244728bcd584c54702e34751b65e782de97e');
CREATE TABLE expiry (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	position_files TEXT NOT NULL,
	lot_size INTEGER NOT NULL,
	price_cents BIGINT NOT NULL,
	deadlines TEXT NOT NULL,
	registry_vintages TEXT,
	fallback TEXT,
	PRIMARY KEY (id),
	UNIQUE (symbol, month),
	CONSTRAINT known_state CHECK (state IN ('waiting', 'open', 'fallback_proposed', 'fallback_confirmed', 'closing', 'closed'))
);
INSERT INTO "expiry" VALUES(1,'open','CB6','2026-01','{"CB6":"f5c64bb261789ec06b797689c14d9b6a9803092b5cc10a05190d4d26e2ac07c3"}',1000,3000,'{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"}','{}',NULL);
CREATE TABLE head (
	id INTEGER NOT NULL,
	desk VARCHAR NOT NULL,
	sandbox BOOLEAN NOT NULL,
	seq BIGINT NOT NULL,
	hash VARCHAR NOT NULL,
	PRIMARY KEY (id)
);
INSERT INTO "head" VALUES(1,'C4A789',1,79,'0191edb73349ad627a7678d429e0244728bcd584c54702e34751b65e782de97e');
CREATE TABLE movement (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	registry_id VARCHAR NOT NULL,
	reference VARCHAR NOT NULL,
	ours BOOLEAN NOT NULL,
	incoming BOOLEAN NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	unmatched TEXT NOT NULL,
	awaits VARCHAR,
	PRIMARY KEY (id),
	UNIQUE (registry_name, registry_id),
	CONSTRAINT known_state CHECK (state IN ('offered', 'set_aside', 'lapsed', 'matched', 'returned', 'dismissed'))
);
INSERT INTO "movement" VALUES(1,'matched','mts','S5','',0,1,'ELM','HOUSE','[{"program":"CCA","quantity":1000,"vintage":2025}]','[]',NULL);
INSERT INTO "movement" VALUES(2,'set_aside','mts','S6','',0,1,'STRANGER','HOUSE','[{"program":"CCA","quantity":50,"vintage":2024}]','[{"program":"CCA","quantity":50,"vintage":2024}]',NULL);
CREATE TABLE obligation (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER NOT NULL,
	party VARCHAR NOT NULL,
	side VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	quantity BIGINT NOT NULL,
	amount_cents BIGINT NOT NULL,
	delivered BIGINT NOT NULL,
	paid_cents BIGINT NOT NULL,
	paid_at DATETIME,
	fault VARCHAR,
	note VARCHAR NOT NULL,
	PRIMARY KEY (id),
	UNIQUE (expiry_id, party),
	CONSTRAINT known_side CHECK (side IN ('seller', 'buyer')),
	CONSTRAINT known_state CHECK (state IN ('awaiting_tender', 'tendered', 'confirmed', 'at_house', 'failed', 'awaiting_payout', 'settled', 'rolled', 'cash_settled', 'invoiced', 'paid', 'allocated')),
	CONSTRAINT within_quantity CHECK (lots > 0 AND delivered BETWEEN 0 AND quantity),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "obligation" VALUES(1,'at_house',1,'ALDER','seller',1,1000,3000000,1000,0,NULL,NULL,'');
INSERT INTO "obligation" VALUES(2,'confirmed',1,'BEECH','seller',1,1000,3000000,0,0,NULL,NULL,'');
INSERT INTO "obligation" VALUES(3,'confirmed',1,'CEDAR','seller',1,1000,3000000,0,0,NULL,NULL,'');
INSERT INTO "obligation" VALUES(4,'confirmed',1,'DAMSON','seller',1,1000,3000000,0,0,NULL,NULL,'');
INSERT INTO "obligation" VALUES(5,'at_house',1,'ELM','seller',1,1000,3000000,1000,0,NULL,NULL,'');
INSERT INTO "obligation" VALUES(6,'confirmed',1,'FIR','seller',1,1000,3000000,0,0,NULL,NULL,'');
INSERT INTO "obligation" VALUES(7,'invoiced',1,'OAK','buyer',6,6000,18000000,0,0,NULL,NULL,'');
CREATE TABLE option_instruction (
	expiry_id INTEGER NOT NULL,
	listed_as VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	option VARCHAR NOT NULL,
	strike_cents BIGINT NOT NULL,
	action VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	PRIMARY KEY (expiry_id, listed_as, party, option, strike_cents)
);
CREATE TABLE payment (
	obligation_id INTEGER NOT NULL,
	reference VARCHAR NOT NULL,
	direction VARCHAR NOT NULL,
	cents BIGINT NOT NULL,
	at DATETIME NOT NULL,
	PRIMARY KEY (obligation_id, reference, direction),
	CONSTRAINT well_formed CHECK (cents > 0 AND direction IN ('in', 'out'))
);
CREATE TABLE position (
	id INTEGER NOT NULL,
	expiry_id INTEGER NOT NULL,
	listed_as VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	origin VARCHAR NOT NULL,
	option VARCHAR,
	price_cents BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT not_flat CHECK (lots <> 0),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "position" VALUES(1,1,'CB6','ALDER',-1,'file',NULL,NULL);
INSERT INTO "position" VALUES(2,1,'CB6','BEECH',-1,'file',NULL,NULL);
INSERT INTO "position" VALUES(3,1,'CB6','CEDAR',-1,'file',NULL,NULL);
INSERT INTO "position" VALUES(4,1,'CB6','DAMSON',-1,'file',NULL,NULL);
INSERT INTO "position" VALUES(5,1,'CB6','ELM',-1,'file',NULL,NULL);
INSERT INTO "position" VALUES(6,1,'CB6','FIR',-1,'file',NULL,NULL);
INSERT INTO "position" VALUES(7,1,'CB6','OAK',6,'file',NULL,NULL);
CREATE TABLE price (
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	settlement_cents BIGINT,
	reserve_cents BIGINT,
	option_settlement_cents BIGINT,
	treasury_rate_percent VARCHAR,
	PRIMARY KEY (symbol, month)
);
INSERT INTO "price" VALUES('CB6','2026-01',3000,NULL,NULL,NULL);
CREATE TABLE sheet (
	id INTEGER NOT NULL,
	registry_name VARCHAR NOT NULL,
	reference VARCHAR NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	status VARCHAR NOT NULL,
	updated_at DATETIME NOT NULL,
	reason VARCHAR NOT NULL,
	keyed_as VARCHAR NOT NULL,
	PRIMARY KEY (id)
);
INSERT INTO "sheet" VALUES(1,'mts','C4A789-CB6-2026-01-X1-dba0c7','ALDER','HOUSE','[{"program":"CCA","quantity":1000,"vintage":2025}]','recorded','2026-01-29 15:00:00.000000','','7010');
INSERT INTO "sheet" VALUES(2,'mts','C4A789-CB6-2026-01-X2-77600d','BEECH','HOUSE','[{"program":"CCA","quantity":1000,"vintage":2025}]','pending','2026-01-29 15:00:00.000000','','');
INSERT INTO "sheet" VALUES(3,'mts','C4A789-CB6-2026-01-X3-a64831','CEDAR','HOUSE','[{"program":"CCA","quantity":1000,"vintage":2025}]','pending','2026-01-29 15:00:00.000000','','');
INSERT INTO "sheet" VALUES(4,'mts','C4A789-CB6-2026-01-X4-626781','DAMSON','HOUSE','[{"program":"CCA","quantity":1000,"vintage":2025}]','pending','2026-01-29 15:00:00.000000','','');
INSERT INTO "sheet" VALUES(5,'mts','','ELM','HOUSE','[{"program":"CCA","quantity":1000,"vintage":2025}]','recorded','2026-01-29 16:00:00.000000','','7005');
INSERT INTO "sheet" VALUES(6,'mts','','STRANGER','HOUSE','[{"program":"CCA","quantity":50,"vintage":2024}]','recorded','2026-01-29 16:00:00.000000','','7009');
INSERT INTO "sheet" VALUES(7,'mts','','FIR','HOUSE','[{"program":"CCA","quantity":1000,"vintage":2025}]','recorded','2026-01-29 16:00:00.000000','','7006');
CREATE TABLE snapshot (
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	as_of DATETIME NOT NULL,
	blocks TEXT NOT NULL,
	PRIMARY KEY (registry_name, account)
);
INSERT INTO "snapshot" VALUES('mts','ALDER','2026-01-27 22:00:00.000000','[{"program":"CCA","quantity":5000,"vintage":2025},{"issuance_id":"CAFR0001-A","program":"CCO","quantity":70,"vintage":2019}]');
INSERT INTO "snapshot" VALUES('mts','BEECH','2026-01-27 22:00:00.000000','[{"program":"CCA","quantity":5000,"vintage":2025}]');
INSERT INTO "snapshot" VALUES('mts','CEDAR','2026-01-27 22:00:00.000000','[{"program":"CCA","quantity":5000,"vintage":2025}]');
INSERT INTO "snapshot" VALUES('mts','DAMSON','2026-01-27 22:00:00.000000','[{"program":"CCA","quantity":5000,"vintage":2025}]');
CREATE TABLE tender (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER,
	obligation_id INTEGER,
	party VARCHAR NOT NULL,
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	accounts TEXT NOT NULL,
	objections TEXT NOT NULL,
	warnings TEXT NOT NULL,
	submitted_by VARCHAR NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('submitted', 'refused', 'confirmed', 'rejected', 'withdrawn', 'stopped', 'lapsed', 'delivered')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "tender" VALUES(1,'delivered',1,1,'ALDER','CB6','2026-01','[{"program":"CCA","quantity":1000,"vintage":2025}]','{"mts":"ALDER"}','[]','[]','maker');
INSERT INTO "tender" VALUES(2,'confirmed',1,2,'BEECH','CB6','2026-01','[{"program":"CCA","quantity":1000,"vintage":2025}]','{"mts":"BEECH"}','[]','[]','maker');
INSERT INTO "tender" VALUES(3,'confirmed',1,3,'CEDAR','CB6','2026-01','[{"program":"CCA","quantity":1000,"vintage":2025}]','{"mts":"CEDAR"}','[]','[]','maker');
INSERT INTO "tender" VALUES(4,'confirmed',1,4,'DAMSON','CB6','2026-01','[{"program":"CCA","quantity":1000,"vintage":2025}]','{"mts":"DAMSON"}','[]','[]','maker');
INSERT INTO "tender" VALUES(5,'delivered',1,5,'ELM','CB6','2026-01','[{"program":"CCA","quantity":1000,"vintage":2025}]','{"mts":"ELM"}','[]','[]','maker');
INSERT INTO "tender" VALUES(6,'confirmed',1,6,'FIR','CB6','2026-01','[{"program":"CCA","quantity":1000,"vintage":2025}]','{"mts":"FIR"}','[]','[]','maker');
CREATE TABLE transfer (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER,
	obligation_id INTEGER,
	tender_id INTEGER,
	leg VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	parcels TEXT NOT NULL,
	price_cents BIGINT NOT NULL,
	reference VARCHAR,
	attempt INTEGER NOT NULL,
	claimed_at DATETIME,
	registry_id VARCHAR NOT NULL,
	registry_status VARCHAR NOT NULL,
	awaits VARCHAR,
	reason VARCHAR NOT NULL,
	keyed_as VARCHAR NOT NULL,
	recorded_seq BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT known_leg CHECK (leg IN ('collect', 'deliver', 'return')),
	CONSTRAINT known_state CHECK (state IN ('planned', 'awaited', 'sending', 'unknown', 'refused', 'pending', 'recorded', 'in_doubt', 'cancelled')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(tender_id) REFERENCES tender (id) DEFERRABLE INITIALLY DEFERRED,
	UNIQUE (reference)
);
INSERT INTO "transfer" VALUES(1,'recorded',1,1,1,'collect','mts','ALDER','HOUSE','[[1,{"program":"CCA","quantity":1000,"vintage":2025}]]',3000,'C4A789-CB6-2026-01-X1-dba0c7',1,'2026-01-29 15:00:00.000000','S1','recorded',NULL,'','7010',62);
INSERT INTO "transfer" VALUES(2,'pending',1,2,2,'collect','mts','BEECH','HOUSE','[[2,{"program":"CCA","quantity":1000,"vintage":2025}]]',3000,'C4A789-CB6-2026-01-X2-77600d',1,'2026-01-29 15:00:00.000000','S2','pending','operator','','',NULL);
INSERT INTO "transfer" VALUES(3,'pending',1,3,3,'collect','mts','CEDAR','HOUSE','[[3,{"program":"CCA","quantity":1000,"vintage":2025}]]',3000,'C4A789-CB6-2026-01-X3-a64831',1,'2026-01-29 15:00:00.000000','S3','pending','operator','','',NULL);
INSERT INTO "transfer" VALUES(4,'pending',1,4,4,'collect','mts','DAMSON','HOUSE','[[4,{"program":"CCA","quantity":1000,"vintage":2025}]]',3000,'C4A789-CB6-2026-01-X4-626781',1,'2026-01-29 15:00:00.000000','S4','pending','operator','','',NULL);
INSERT INTO "transfer" VALUES(5,'recorded',1,5,5,'collect','mts','ELM','HOUSE','[[5,{"program":"CCA","quantity":1000,"vintage":2025}]]',3000,NULL,0,NULL,'S5','recorded',NULL,'','7005',72);
INSERT INTO "transfer" VALUES(6,'awaited',1,6,6,'collect','mts','FIR','HOUSE','[[6,{"program":"CCA","quantity":1000,"vintage":2025}]]',3000,NULL,0,NULL,'','',NULL,'','',NULL);
CREATE INDEX ix_event_obligation_id ON event (obligation_id);
CREATE INDEX ix_event_subject ON event (subject);
CREATE INDEX ix_expiry_state ON expiry (state);
CREATE INDEX ix_obligation_state ON obligation (state);
CREATE INDEX ix_obligation_expiry_id ON obligation (expiry_id);
CREATE INDEX ix_tender_state ON tender (state);
CREATE INDEX ix_tender_obligation_id ON tender (obligation_id);
CREATE INDEX ix_tender_expiry_id ON tender (expiry_id);
CREATE INDEX ix_transfer_obligation_id ON transfer (obligation_id);
CREATE INDEX ix_transfer_recorded_seq ON transfer (recorded_seq);
CREATE INDEX ix_transfer_tender_id ON transfer (tender_id);
CREATE INDEX ix_transfer_state ON transfer (state);
CREATE INDEX ix_transfer_expiry_id ON transfer (expiry_id);
CREATE INDEX ix_movement_state ON movement (state);
CREATE INDEX ix_approval_state ON approval (state);
CREATE INDEX ix_position_expiry_id ON position (expiry_id);
CREATE INDEX ix_sheet_updated_at ON sheet (updated_at);
CREATE INDEX ix_sheet_reference ON sheet (reference);
CREATE INDEX ix_alarm_post_after ON alarm (post_after);
CREATE TRIGGER event_no_update BEFORE update ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
CREATE TRIGGER event_no_delete BEFORE delete ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
COMMIT;
